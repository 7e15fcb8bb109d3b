"""With pruning off, the search must equal an enumeration of every path."""

import random
import zlib
from functools import partial

import pytest

from brute_force import KANA, every_text
from imeengine import Engine, Scorer
from imeengine.engine.engine import model_of
from imeengine.engine.model import Model
from imeengine.engine.queries import make_query
from imeengine.lexicon.lexicon import Lexicon
from imeengine.model_files.manifest import Beam
from imeengine.plugin_api.loaded import Loaded
from imeengine.search.lattice import Lattice
from imeengine.search.searcher import Searcher


class Hashed(Scorer):
    """Arbitrary scores that depend on the last `memory` words."""

    def __init__(self, memory):
        self.memory = memory

    def start(self):
        return ()

    def score(self, state, word):
        return self.finish((*state, word.surface, word.reading)), (*state, word.surface)[-self.memory :]

    def finish(self, state):
        return zlib.crc32(repr(state).encode()) % 1000 / 50 - 10


@pytest.mark.training
@pytest.mark.parametrize("passes", [1, 2])
@pytest.mark.parametrize("memory", [0, 1, 2])
@pytest.mark.parametrize("seed", range(15))
def test_best_and_nbest_equal_brute_force(small_model, seed, memory, passes):
    draw = random.Random(seed)
    plugins = small_model.scoring[: 1 + passes] + ([Loaded("hashed", Hashed(memory), 0.7)] if memory else [])
    model = Model(small_model.manifest._replace(beam=Beam(10**6, 1e9)), small_model.lexicon, plugins)
    engine, reading = Engine(model), "".join(draw.choices(KANA, k=draw.randint(1, 5)))
    reading = reading[:2] + draw.choice(["", "", "。"]) + reading[2:]
    options = {
        "context": draw.choice(["", "一二", "三四。五"]),
        "boundaries": draw.choice([(), (len(reading) // 2,)]),
    }
    expected = every_text(
        model,
        make_query(model, reading, model.analyzer.context(options["context"]))._replace(
            boundaries=options["boundaries"]
        ),
    )
    found = engine.nbest(reading, 100, **options)
    assert [item.score for item in found] == pytest.approx(sorted(expected.values())[::-1][:100], abs=1e-3)
    assert len({item.text for item in found}) == len(found)
    assert all(item.score == pytest.approx(expected[item.text], abs=1e-3) for item in found)
    assert expected[engine.convert(reading, **options)] == pytest.approx(found[0].score, abs=1e-3)


@pytest.mark.parametrize("has_second_pass", [True, False])
def test_a_resumed_search_equals_a_fresh_one(engine, has_second_pass):
    model, draw, reading = model_of(engine), random.Random(1), ""
    kernels = model.kernels if has_second_pass else model.kernels[:2]
    networks = [(loaded.lattice_kernel(), loaded.weight) for loaded in model.lattice_scorers]
    new_searcher = partial(Searcher, model.lexicon, kernels, model.manifest.beam, networks)
    searcher = new_searcher()
    for letter in "きょうは12じにPCをかいにいって、ぱそこんのせっていをしました" * 3:
        reading = reading[: -draw.randint(1, 3)] if draw.random() < 0.15 else reading + letter
        fresh = new_searcher().resume(make_query(model, reading))
        resumed = searcher.resume(make_query(model, reading))
        assert (resumed.words(), resumed.score()) == (fresh.words(), fresh.score())


@pytest.mark.training
def test_the_shortcut_finds_what_the_trie_does(small_model, tmp_path):
    from imeengine_tools.lexicon.source import Entry, LexiconSource

    draw, letters = random.Random(0), "あいうー、!★ゔ☆"
    source = LexiconSource.with_grammar_of(small_model.lexicon)
    readings = {"".join(draw.choices(letters, range(9, 0, -1), k=draw.randint(1, 7))) for _ in range(600)}
    source.entries = [Entry(reading, "字", 1, 1, 100) for reading in readings]
    source.write(tmp_path / "lexicon.bin")
    lexicon = Lexicon(tmp_path / "lexicon.bin")
    assert lexicon.shortcut
    text = "".join(draw.choices(letters, range(9, 0, -1), k=3000))
    lattice = Lattice(lexicon)
    lattice.build(text, False, [], (), ())
    assert {(start, end) for start, end, word in lattice.edges() if word.surface == "字"} == {
        (start, start + size)
        for start in range(len(text))
        for size in range(1, min(8, len(text) - start + 1))
        if text[start : start + size] in readings
    }
