"""Stored models of every format version open; damaged ones give errors, and never crash."""

import contextlib
import random
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from imeengine import Engine, ImeError, ModelError
from imeengine.engine.engine import model_of
from imeengine.model_files.array_file import ArrayFile, write_arrays
from support import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
KINDS = {
    "lexicon": "lexicon",
    "words": "context-tree",
    "li": "context-tree",
    "class": "context-tree",
    "linear": "linear",
    "context": "vectors",
}
MARISA = ("readings", "surfaces")  # its own format, which only the checksum guards


@pytest.fixture(params=["model-v1", "model-v2"])
def folder(request, tmp_path):
    return shutil.copytree(FIXTURES / request.param, tmp_path / "model")


def test_every_version_opens_and_scores_as_it_did(folder):
    for line in (folder / "expected.tsv").read_text(encoding="utf-8").splitlines():
        name, reading, text, score = line.split("\t")
        best = Engine.load(folder / name).nbest(reading, 1)[0]
        assert (best.text, best.score) == (text, pytest.approx(float(score), abs=1e-2))


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-70], lambda data: data[:-1] + b"!"])
def test_a_cut_or_altered_file_is_named(folder, damage):
    for path in folder.glob("*/*.bin"):
        whole = path.read_bytes()
        path.write_bytes(damage(whole))
        with pytest.raises(ModelError, match=path.name):
            Engine.load(path.parent)
        path.write_bytes(whole)


def test_newer_and_mismatched_files(folder):
    lexicon, words = next(folder.glob("base/lexicon*")), next(folder.glob("lm/words*"))
    shutil.copy(lexicon, words)
    with pytest.raises(ModelError, match="holds 'lexicon' data"):
        Engine.load(folder / "lm")
    lexicon.write_bytes(lexicon.read_bytes()[:8] + b"\x03" + lexicon.read_bytes()[9:])
    with pytest.raises(ModelError, match="upgrade"):
        Engine.load(folder / "base")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 3", "upgrade"),
        ("extends = 'default'", "format version"),
        ("format = 1\nextends = '.'", "extends itself"),
        ("format = 1\nextends = 'gone'", "not a model"),
        ("format = 1\nextend = 'default'", "unknown key"),
        ("format = 1\nextends = 'default'\n[[plugin]]\nid = 'words'\nweight = nan", "finite"),
        ("format = 1\nextends = 'default'\n[[plugin]]\nid = 'words'\nwieght = 2", "wieght"),
        ("format = 1\nextends = 'default'\n[search]\nwidth = 0", "width"),
        ("format = 1\n[", "model.toml"),
    ],
)
def test_faulty_manifests(tmp_path, text, message):
    (tmp_path / "model.toml").write_text(text)
    with pytest.raises(ModelError, match=message):
        Engine.load(tmp_path)


@given(seed=st.integers(0, 2**32))
def test_arrays_are_not_trusted_even_under_a_right_checksum(folder, seed):
    draw = random.Random(seed)
    path = draw.choice(sorted(folder.glob("*/*.bin")))
    whole, kind = path.read_bytes(), KINDS[path.stem.partition("-")[0].rstrip("0123456789")]
    file = ArrayFile(path, kind)
    arrays = {name: bytearray(file.array(name)) for name in file}
    name = draw.choice([name for name in arrays if arrays[name] and name not in MARISA])
    if draw.random() < 0.2:
        del arrays[name][draw.randrange(len(arrays[name])) // 4 * 4 :]
    elif draw.random() < 0.2:
        file.meta[draw.choice(list(file.meta))] = draw.choice([-1, 0, 7, 2**40, "x", None, [], {}])
    else:
        for _ in range(draw.choice([1, 1, 5])):
            arrays[name][draw.randrange(len(arrays[name]))] = draw.choice(
                [0, 1, 127, 255, draw.randrange(256)]
            )
    write_arrays(path, kind, file.meta, arrays)
    with contextlib.suppress(ImeError):
        engine = Engine.load(path.parent)
        assert engine.nbest("せいふはこうせいをしらべた。ぬ1a", 5, context="政府は")
        assert engine.reading("恒星の構成")
    path.write_bytes(whole)


def test_a_weight_for_fast_holds_until_the_weight_is_changed(tmp_path):
    def weights(*lines, plugins=()):
        table = ["format = 2", "extends = 'default'", "[[plugin]]", "id = 'words'", *lines]
        (tmp_path / "model.toml").write_text("\n".join(table))
        models = (Engine.load(tmp_path, fast=fast, plugins=plugins)._model for fast in (False, True))
        return [model.scorers[1].weight for model in models]

    assert weights("weight = 0.4", "fast_weight = 2") == [0.4, 2]
    assert weights("weight = 0.4") == [0.4, 0.4]
    assert weights("fast_weight = 2", plugins=["words=3"]) == [3, 3]


def test_arrays_that_are_set_aside_can_still_be_read(tmp_path):
    arrays = {name: random.Random(name).randbytes(20_000) for name in ("before", "aside", "after")}
    write_arrays(tmp_path / "a.bin", "test", {}, arrays)
    file = ArrayFile(tmp_path / "a.bin", "test")
    file.set_aside("aside", "after", "absent")
    assert {name: bytes(file.array(name)) for name in file} == arrays


def test_surfaces_that_share_a_slot_keep_their_own_tokens(engine):
    lexicon = model_of(engine).lexicon
    tokens = [*range(3, lexicon.token_count, 2**15)] * 2
    assert [lexicon.token(lexicon.surfaces[token]) for token in tokens] == tokens
    with pytest.raises(IndexError):
        lexicon.surfaces[lexicon.token_count]
