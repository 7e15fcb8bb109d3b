import shutil
import sqlite3
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

from imeengine import Session, UserData
from imeengine.engine.engine import model_of
from imeengine.engine.phrases import literal
from imeengine.ime.converting.stem_habits import by_sound, stem_habits
from imeengine.user.dictionary.word_source import DictionaryWords
from imeengine.user.learning import history, learning
from imeengine.user.learning.style import Habit
from imeengine.user.learning.word_source import LearnedWords
from imeengine.user.store.location import store_path
from imeengine.user.store.schema import KEYS
from imeengine.user.user_data import store_of
from support import ROOT, ime, sentences
from typist import keys_of, press

FIXTURES = ROOT / "tests" / "fixtures"


def rows(table, path=None):
    with closing(sqlite3.connect(f"file:{path or store_path()}?mode=ro", uri=True)) as database, database:
        return sorted(database.execute(f"SELECT * FROM {table}"))


def test_migration_keeps_every_row_of_version_1(home):
    shutil.copytree(FIXTURES / "user-v1", home)
    UserData().close()
    for table in ("words", "preferences", "corrections", "history"):
        old = rows(table, FIXTURES / "user-v1" / "user.sqlite3")
        assert old and [row[: len(old[0])] for row in rows(table)] == old


def test_version_2_opens_whole(engine, home):
    shutil.copytree(FIXTURES / "user-v2", home)
    session = Session(engine, UserData())
    assert press(session, "saitousan") == "齋藤さん"
    assert press(session, "<enter><enter>nupotta") == "奴歩った"
    assert press(session, "<enter><enter>kikai") == "機械"


@pytest.mark.parametrize("word", ["莞爾", "監事"])
def test_undo_leaves_what_another_ime_learned(engine, word):
    one, other = Session(engine, UserData()), Session(engine, UserData())
    press(other, f"kanji<space><pick:{word}>")
    press(one, "kanji<space><pick:莞爾><enter>")
    press(other, "<enter>")
    press(one, "<c-z>")
    assert press(Session(engine, UserData()), "kanji") == word


def test_undo_restores_every_table(engine, user):
    session = Session(engine, user)
    press(session, "kanji<space><pick:莞爾><enter>")
    before = {table: rows(table) for table in KEYS}
    press(session, "kanjiwotanomu<space><pick:監事を><enter>")
    assert {table: rows(table) for table in KEYS} != before
    press(session, "<c-z>")
    assert {table: rows(table) for table in KEYS} == before


def test_with_history_off_only_corrections_are_kept(engine, user):
    session = Session(engine, user, history=False)
    press(session, "himitunokeikaku<enter>kanji<space><pick:莞爾><enter><enter>")
    assert press(session, "kanji") == "莞爾"
    assert "秘密".encode() not in store_path().read_bytes()


@pytest.mark.parametrize(("flag", "keeps_choices"), [("--history", True), ("--all", False)])
def test_erased_history_leaves_no_trace(engine, user, home, flag, keeps_choices):
    press(Session(engine, user), "himitunokeikaku<enter><enter>kanji<space><pick:莞爾><enter>")
    assert "秘密".encode() in store_path().read_bytes()
    ime("forget", flag)
    assert not any("秘密".encode() in file.read_bytes() for file in home.iterdir())
    assert (press(Session(engine, user), "kanji") == "莞爾") == keeps_choices


def test_the_history_is_bounded(engine, user, monkeypatch):
    monkeypatch.setattr(history, "MOST_WORDS", 100)
    monkeypatch.setattr(learning, "MOST_ROWS", 20)
    monkeypatch.setattr(learning, "_COMMITS_A_TRIM", 1)
    session = Session(engine, user)
    for text in ["象が来た", *sentences("news", 80)]:
        press(session, engine.reading(text) + "<enter>")
    assert history.total_of(store_of(user)).times < 100
    assert len(rows("history")) <= 30  # the rows of one commit are of one age
    assert "象" not in {row[2] for row in rows("ngrams")}


def test_a_registered_name_wins_before_an_honorific(engine, user):
    ime("dict", "add", "さいとう", "犀塔", "--pos", "姓")
    assert press(Session(engine, user), "saitousama") in ("犀塔様", "犀塔さま")


def test_a_registered_word_leaves_room_in_the_list(engine, user):
    ime("dict", "add", "もりの", "杜野", "--pos", "姓")
    press(session := Session(engine, user), "morino<space><space>")
    assert {"杜野", "森の", "森野", "盛りの"} <= {choice.text for choice in session.view().candidates[:9]}


def test_a_latin_reading(engine, user):
    ime("dict", "add", "mail", "me@example.org")
    press(session := Session(engine, user), "mail<space><space>")
    assert "me@example.org" in [choice.text for choice in session.view().candidates[:9]]


def test_a_pending_consonant_narrows_the_guesses(engine):
    press(session := Session(engine), "arig<tab>")
    for _ in session.view().candidates:
        assert session._method.phrases()[0].reading[:3] in ("ありが", "ありぎ", "ありぐ", "ありげ", "ありご")
        session.press("down")
    assert len(session.view().candidates) > 3


def test_suggestions_can_be_switched_off(engine):
    for suggest in (True, False):
        press(session := Session(engine, suggest=suggest), "yoroshikuo")
        assert bool(session.suggestions()) == suggest


@pytest.mark.parametrize(
    "keys", ["kyouhayoroshikuonegaisim", "kaiginosiryozz<backspace><backspace>uwokakunin"]
)
def test_suggestions_do_not_depend_on_those_asked_for_before(engine, keys):
    watched, typed, offered = Session(engine), [], []
    for key in keys_of(watched, keys):
        watched.press(key)
        typed.append(key)
        fresh = Session(engine)
        for earlier in typed:
            fresh.press(earlier)
        assert watched.suggestions() == fresh.suggestions()
        offered += watched.suggestions()
    assert offered


@pytest.mark.parametrize("kind", [LearnedWords, DictionaryWords])
def test_words_kept_between_keys_are_those_found_afresh(engine, home, kind):
    shutil.copytree(FIXTURES / "user-v2", home)
    store, lexicon = store_of(UserData()), model_of(engine).lexicon
    growing = kind(store, lexicon)

    @given(
        st.lists(
            st.sampled_from(["さいとう", "ぬぽっ", "た", "きかい", "をつかう", "さん", "<"]), max_size=25
        )
    )
    def check(pieces):
        reading = "さいとうさんがきかいをつかってぬぽった"
        for key in "".join(pieces):
            reading = reading[:-1] if key == "<" else reading + key
            kept = growing.find(reading)
        if pieces:
            assert set(kept) == set(kind(store, lexicon).find(reading))

    check()


def test_a_spelling_chosen_once_gives_way_to_later_ones():
    stems = [
        ("いただ", "頂"),
        ("くだ", "下"),
        ("つな", "繋"),
        ("つか", "掴"),
        ("すご", "凄"),
        ("うれ", "嬉"),
    ]
    habits = [Habit(sound, sound, kanji) for sound, kanji in stems]
    assert by_sound(dict.fromkeys(habits, 1) | {habits[0]: 2}) == [habits[0], *habits[2:]]


@pytest.mark.parametrize(
    ("reading", "offered", "chosen", "stems"),
    [("いただいた", "いただいた", "頂いた", ["いただ"]), ("とくに", "特に", "とくに", [])],
)
def test_only_a_word_that_inflects_makes_a_habit(engine, reading, offered, chosen, stems):
    lexicon = model_of(engine).lexicon
    old, new = ([literal(lexicon, reading, text)] for text in (offered, chosen))
    assert [habit.kind for habit in stem_habits(lexicon, new, old)] == stems
