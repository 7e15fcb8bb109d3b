"""Scorers with a long memory: exact against brute force, harmless at zero, and named when they fail."""

import itertools
import math
import random
import zlib

import numpy as np
import pytest

from brute_force import KANA, every_text
from imeengine import Engine, LatticeScorer, PluginError, Scorer, Session, check_plugin
from imeengine.engine.model import Model
from imeengine.engine.queries import make_query
from imeengine.engine.scores import quick_score
from imeengine.model_files.manifest import Beam
from imeengine.plugin_api.loaded import Loaded

READINGS = [
    "かんじ",
    "きしゃのきしゃがきしゃできしゃした",
    "あすのこうえんはちゅうしです",
    "10まんえんのPCをかう😀",
    "かれはこうせいなさいばんをもとめて、きかんないにいぎをもうしたてた",
    "",
]


class Opaque:
    def __init__(self, surfaces):
        self.surfaces = surfaces

    def __eq__(self, other):
        raise AssertionError("a state was compared")

    __hash__ = None


class Remembers(LatticeScorer):
    """Arbitrary scores that depend on every earlier word."""

    def __init__(self, history=2, scale=1.0):
        self.history, self.scale, self.batches = history, scale, []

    def score_of(self, surfaces):
        return self.scale * (zlib.crc32(repr(surfaces).encode()) % 1000 / 100 - 5)

    def total(self, words, context=()):
        surfaces = tuple(word.surface for word in (*context, *words))
        ends = range(len(context) + 1, len(surfaces) + 1)
        return sum(self.score_of(surfaces[:end]) for end in ends) + self.score_of((*surfaces, None))

    def start(self):
        return Opaque(())

    def scores(self, states, words):
        self.batches.append(("scores", len(words)))
        return [self.score_of((*s.surfaces, w.surface)) for s, w in zip(states, words, strict=True)]

    def advance(self, states, words):
        self.batches.append(("advance", len(words)))
        return [Opaque((*s.surfaces, w.surface)) for s, w in zip(states, words, strict=True)]

    def finish(self, states):
        return np.array([self.score_of((*state.surfaces, None)) for state in states])


class LikesAfter(LatticeScorer):
    """Likes 幹事 anywhere after 宴会."""

    def start(self):
        return False

    def scores(self, states, words):
        return [30.0 * (seen and word.surface == "幹事") for seen, word in zip(states, words, strict=True)]

    def advance(self, states, words):
        return [seen or word.surface == "宴会" for seen, word in zip(states, words, strict=True)]


@pytest.mark.training
@pytest.mark.parametrize("scorers", [1, 2])
@pytest.mark.parametrize("seed", range(20))
def test_with_a_long_history_and_no_pruning_it_equals_brute_force(small_model, seed, scorers):
    draw = random.Random(seed)
    added = [Loaded(f"long{n}", Remembers(100, 1 + n), 0.7) for n in range(scorers)]
    plugins = small_model.scoring[: 2 + seed % 2] + added
    model = Model(small_model.manifest._replace(beam=Beam(10**6, 1e9)), small_model.lexicon, plugins)
    reading, context = "".join(draw.choices(KANA, k=draw.randint(1, 4))), draw.choice(["", "一二"])

    def by_hand(model, path, context):
        return quick_score(model, path, context) + sum(
            0.7 * each.plugin.total(path, context) for each in added
        )

    expected = every_text(model, make_query(model, reading, model.analyzer.context(context)), by_hand)
    engine = Engine(model)
    found = engine.nbest(reading, 8, context=context)
    assert [item.score for item in found] == pytest.approx(sorted(expected.values())[::-1][:8], abs=1e-3)
    assert expected[engine.convert(reading, context=context)] == pytest.approx(found[0].score, abs=1e-3)


@pytest.mark.parametrize("fast", [False, True])
def test_scores_of_zero_change_nothing(fast):
    plain, zero = Engine.load(fast=fast), Engine.load(fast=fast, plugins=[Remembers(scale=0)])
    for reading in READINGS:
        assert zero.convert(reading) == plain.convert(reading)
        assert [item[:2] for item in zero.nbest(reading)] == [item[:2] for item in plain.nbest(reading)]


@pytest.mark.parametrize("history", [0, 1, 2])
def test_reported_scores_are_exact_although_paths_merge(engine, history):
    scorer = Remembers(history)
    rescored = Engine.load(plugins=[(scorer, 0.5)])
    context = engine.analyze("昨日の")
    for reading, n in itertools.product(READINGS[:-1], (1, 5)):
        found = rescored.nbest(reading, n, context="昨日の")
        assert [item.score for item in found] == sorted((item.score for item in found), reverse=True)
        for item, table in zip(found, rescored.explain(found, context="昨日の"), strict=True):
            assert sum(table["Remembers"]) == pytest.approx(0.5 * scorer.total(item.words, context), abs=1e-3)
            assert sum(map(sum, table.values())) == pytest.approx(item.score, abs=1e-2)


def test_calls_are_batched_and_only_survivors_advance():
    scorer = Remembers(scale=0.1)
    Engine.load(plugins=[scorer]).convert(reading := "こうせいときかんとかんじ")
    scored, advanced = (
        [size for name, size in scorer.batches if name == each] for each in ("scores", "advance")
    )
    assert len(scored) <= len(reading) and max(scored) > 1
    assert sum(advanced) < sum(scored)


def test_it_reads_the_left_context_and_remembers_beyond_its_history():
    engine, context = Engine.load(plugins=[LikesAfter()]), "宴会のことで相談したいのですが、"
    assert engine.convert("かんじ") != "幹事"
    assert (
        engine.convert("かんじ", context=context) == engine.nbest("かんじ", context=context)[0].text == "幹事"
    )


def test_it_orders_the_candidate_window():
    class Dislikes(LatticeScorer):
        def scores(self, states, words):
            return [-30.0 * (word.surface in ("漢字", "幹事")) for word in words]

    def window(*plugins):
        session = Session(Engine.load(plugins=plugins))
        for key in "kanji  ":
            session.press(key)
        return [text for text, *_ in session.view().candidates]

    assert "漢字" in window()[:3]
    assert "漢字" not in window(Dislikes())[:4]


def test_minus_infinity_forbids_a_word():
    class Forbids(LatticeScorer):
        def scores(self, states, words):
            return [-math.inf if word.surface == "感じ" else 0 for word in words]

    assert "感じ" not in Engine.load(plugins=[Forbids()]).convert("かんじをかく")
    assert Engine.load(plugins=[Forbids()]).convert("かんじ") != "感じ"


FAULTS = [
    ("start", lambda *_: 1 / 0),
    ("scores", lambda *_: 1 / 0),
    ("scores", lambda *_: 0.0),
    ("scores", lambda _, states, words: [0.0] * (len(words) + 1)),
    ("scores", lambda _, states, words: [math.nan] * len(words)),
    ("advance", lambda *_: []),
    ("finish", lambda _, states: ["x"] * len(states)),
]


@pytest.mark.parametrize(("method", "body"), FAULTS)
def test_a_fault_names_the_plugin_and_typing_goes_on(method, body):
    faulty = type("Faulty", (LikesAfter,), {method: body})
    engine = Engine.load(plugins=[faulty()])
    with pytest.raises(PluginError, match=f"'Faulty' failed in {method}"):
        engine.nbest("かんじをかく")
    with pytest.raises(PluginError, match="Faulty"):
        check_plugin(faulty)
    session = Session(engine)
    for key in "kanjiwokaku  ":
        session.press(key)
    assert "Faulty" in session.view().message
    session.press("enter")
    assert session.text.endswith("を書く")


def test_the_check_finds_a_state_that_is_changed_in_place():
    class Appends(LatticeScorer):
        def start(self):
            return []

        def scores(self, states, words):
            return [-len(state) for state in states]

        def advance(self, states, words):
            for state, word in zip(states, words, strict=True):
                state.append(word)
            return states

    check_plugin(Remembers)
    with pytest.raises(PluginError, match="in place"):
        check_plugin(Appends)


def test_the_check_sends_a_scorer_with_a_long_memory_to_the_second_pass():
    class NeverMerges(Scorer):
        def start(self):
            return ()

        def score(self, state, word):
            return 0.0, (*state, word.surface)

    class ByLastWord(tuple):
        def __eq__(self, other):
            return self[-1:] == other[-1:]

        def __ne__(self, other):
            return not self == other

        def __hash__(self):
            return hash(self[-1:])

    class MergesTooSoon(Scorer):
        def start(self):
            return ByLastWord()

        def score(self, state, word):
            return -len("".join(state)) / 10, ByLastWord((*state, word.surface))

    with pytest.raises(PluginError, match=r"never merge.*LatticeScorer"):
        check_plugin(NeverMerges)
    with pytest.raises(PluginError, match=r"are equal, but score.*LatticeScorer"):
        check_plugin(MergesTooSoon)
