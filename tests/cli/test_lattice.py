"""`Engine.lattice` and `imeengine lattice`, read by the tools that their formats are for."""

import json
import math
import re
import shutil
import subprocess
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest

from imeengine import InputError
from support import ime

READINGS = ["かんじ", "きしゃのきしゃがきしゃできしゃした", "あすのこうえんはちゅうしです"]
AWKWARD = 'かれは "a b\\" と<eps>&%20いった'


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"needs {program}")


def paths(arcs, node=0):
    onward = [arc for arc in arcs if arc.source == node]
    return [(arc, *rest) for arc in onward for rest in paths(arcs, arc.target)] if onward else [()]


def score(path):
    return sum(arc.score for arc in path)


@pytest.mark.parametrize("reading", READINGS)
def test_scores_and_posteriors_equal_an_enumeration(engine, reading):
    arcs = engine.lattice(reading, context="その", margin=5, temperature=2)
    every = paths(arcs)
    best = max(every, key=score)
    [first] = engine.nbest(reading, 1, context="その")
    assert "".join(arc.word.surface for arc in best) == first.text
    assert score(best) == pytest.approx(first.score, abs=1)  # merged paths borrow a network's state
    total = sum(math.exp(score(path) / 2) for path in every)
    for arc in arcs:
        through = [path for path in every if arc in path]
        assert arc.word.reading == reading[arc.start : arc.end]
        assert max(map(score, through)) >= score(best) - 5.001
        assert arc.posterior == pytest.approx(sum(math.exp(score(path) / 2) for path in through) / total)


def test_a_wider_margin_keeps_more(engine):
    sizes = [len(engine.lattice(READINGS[1], margin=margin)) for margin in (0, 4, 12)]
    assert len(engine.nbest(READINGS[1], 1)[0].words) == sizes[0] < sizes[1] < sizes[2]
    assert engine.lattice("") == []
    with pytest.raises(InputError, match="margin"):
        engine.lattice("かんじ", margin=math.nan)


@needs("fstshortestpath")
@pytest.mark.parametrize("reading", [*READINGS, AWKWARD])
def test_openfst_finds_our_best_path(engine, reading, tmp_path):
    ime("lattice", reading, "--format", "fst", "--symbols", tmp_path / "symbols", "-o", tmp_path / "fst")
    tables = "--isymbols=symbols --osymbols=symbols"
    command = f"fstcompile {tables} fst | fstshortestpath | fsttopsort | fstprint {tables}"
    rows = subprocess.check_output(command, shell=True, cwd=tmp_path, encoding="utf-8").splitlines()[:-1]
    assert "".join(unquote(row.split("\t")[3]) for row in rows) == engine.convert(reading)


def drawn_texts(svg):
    return [item.text for item in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


@needs("dot")
def test_graphviz_draws_every_word_as_it_is(engine):
    dot = ime("lattice", AWKWARD, "--format", "dot")
    svg = subprocess.check_output(["dot", "-Tsvg"], input=dot, encoding="utf-8")
    surfaces = {arc.word.surface for arc in engine.lattice(AWKWARD)}
    assert {surface for surface in surfaces if surface.strip()} <= set(drawn_texts(svg))


def test_text_stays_text_in_the_other_formats(engine):
    surfaces = [arc.word.surface for arc in engine.lattice(AWKWARD)]
    assert [arc["surface"] for arc in json.loads(ime("lattice", AWKWARD))["arcs"]] == surfaces
    assert set(surfaces) <= set(drawn_texts(ime("lattice", AWKWARD, "--format", "svg")))
    links = [
        line.split(" ") for line in ime("lattice", AWKWARD, "--format", "slf").splitlines() if "W=" in line
    ]
    assert [
        re.sub(
            r"\\([0-7]{3}|.)",
            lambda found: chr(int(found[1], 8)) if found[1][1:] else found[1],
            fields[3][2:],
        )
        for fields in links
    ] == surfaces
