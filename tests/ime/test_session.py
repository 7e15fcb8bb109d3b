import weakref
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from imeengine import CandidateSource, Engine, ImeError, Reranker, Scorer, Session, WordSource, limits
from imeengine.engine.engine import model_of
from imeengine.frontends.terminal.cells import width_of
from imeengine.frontends.terminal.screen import Status, draw
from imeengine.ime.keys.keymap import NAMED_KEYS
from imeengine.user.user_data import store_of
from imeengine_plugins.candidates.dates import dates
from support import ime
from typist import press

KEYS = st.sampled_from(
    [*sorted(NAMED_KEYS), *"aiueokstnhmyAB13.-かん゛漢😀\x1b", "space", "space", "kanji", "kyouha"]
)


def test_every_lexicon_word_can_be_reached(engine):
    for reading in ("こう", "しょう", "かんじ"):
        session = Session(engine)
        press(session, f"{reading}<space><s-right><s-right><space>")
        listed = {word.surface for word in model_of(engine).lexicon.words(reading)}
        assert listed <= {choice.text for choice in session.view().candidates}


def test_dates_are_offered_and_never_learned(engine, user):
    assert ("2027/01/01", "date") in dates("あした", datetime(2026, 12, 31))
    assert ("午後3時4分", "time") in dates("いま", datetime(2026, 12, 31, 15, 4))
    session = Session(engine, user)
    date = press(session, f"kyou<space><pick:{dates('きょう')[0][0]}>")
    assert date[:4].isdigit()
    assert press(session, "<enter><enter>kyou<space>") == "今日"


def test_own_candidate_sources(engine):
    session = Session(engine, sources=[lambda reading: [(reading[::-1], "backwards")]])
    press(session, "gakkou<space><space>")
    assert ("うこっが", "backwards") in session.view().candidates


def test_no_learn_neither_reads_nor_writes(engine, user):
    press(Session(engine, user), "kanji<space><pick:莞爾><enter>")
    assert press(Session(engine, user, learn=False), "kanji<space>") != "莞爾"
    press(Session(engine, user, learn=False), "kanji<space><pick:幹事><enter>")
    assert press(Session(engine, user), "kanji<space>") == "莞爾"
    assert ime("convert", given="かんじ") != "莞爾\n"
    ime("forget", "--all")
    assert press(Session(engine, user), "kanji<space>") != "莞爾"


def test_a_later_choice_beats_a_dictionary_entry(engine, user):
    ime("dict", "add", "かんじ", "寒字")
    assert press(Session(engine, user), "kanji<space>") == "寒字"
    press(Session(engine, user), "kanji<space><pick:幹事><enter>")
    assert press(Session(engine, user), "kanji<space>") == "幹事"


@pytest.mark.parametrize("kind", [Scorer, Reranker, WordSource, CandidateSource])
def test_a_failing_plugin_becomes_a_message_and_conversion_goes_on(kind):
    def fail(*_):
        raise KeyError("oops")

    fails = type("Fails", (kind,), dict.fromkeys(("score", "rerank", "find", "candidates"), fail))
    session = Session(Engine.load(plugins=[fails()]))
    assert press(session, "gakkou<space><space>") != "がっこう"
    assert "'Fails'" in session.view().message
    press(session, "<up>ni<enter>")
    assert session.text == "学校に"


def test_a_full_disk_swallows_no_key(engine, user, monkeypatch):
    def fail(*_):
        raise ImeError("the disk is full")

    monkeypatch.setattr(store_of(user), "transact", fail)
    session = Session(engine, user)
    assert press(session, "gakkou<space>w") == "w"
    assert (session.text, session.view().message) == ("学校", "the disk is full")


def test_a_python_scorers_states_do_not_pile_up():
    alive = weakref.WeakSet()

    class State:
        def __init__(self):
            alive.add(self)

    class Forgetful(Scorer):
        def score(self, state, word):
            return 0.0, State()

    session, counts = Session(Engine.load(plugins=[Forgetful()])), []
    for _ in range(5):
        press(session, "nu<backspace>" * 200)
        counts.append(len(alive))
    assert 0 < counts[-1] < 2 * counts[0]


def test_pasting_and_the_length_limit(engine):
    session = Session(engine, live=False)
    session.paste("一行目\r\n\x1b[2Jtwo")
    assert session.text == "一行目\n[2Jtwo"
    session.paste("example.com")
    session.paste("きょう")
    assert press(session, "<enter>") == "" and session.text.endswith("twoexample.comきょう")
    press(session, "a" * (limits.COMPOSITION_CHARACTERS + 1))
    assert "At most" in session.view().message


@given(st.lists(KEYS, max_size=40), st.integers(2, 60), st.integers(1, 20))
def test_random_keys_keep_the_state_sound(engine, user, keys, width, height):
    session = Session(engine, user)
    for key in keys:
        before = session.view()
        for single in [key] if key in NAMED_KEYS else key:
            session.press(single)
        view = session.view()
        assert bool(view.segments) == (view.mode not in ("idle", "adding"))
        assert "\x1b" not in session.text
        if before.mode != "idle":
            assert session.text.startswith(before.before)
        screen = draw(view, Status("あ", "default", True), session.scores(), width, height)
        assert len(screen.lines) == height
        assert all(width_of(line) <= width + 2 for line in screen.lines)
