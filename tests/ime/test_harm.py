"""Secrets are not kept, and nothing secret or offensive is volunteered."""

import random
import sqlite3
import string
import unicodedata
from contextlib import closing

import pytest

from imeengine import Session, UserData
from typist import press


def volunteered(session, keys):
    """All that is suggested at any of the keys, and Tab's whole list after the last."""
    seen = []
    for key in keys:
        session.press(key)
        seen += session.suggestions()
    session.press("tab")
    seen += [choice.text for choice in session.view().candidates]
    while session.view().mode != "idle":
        session.press("escape")
    return "\n".join(seen)


def made_up_secrets(draw):
    """Yield (keys, text) of a card number, a PIN and a password, each typed in one of the usual ways."""
    groups = ["".join(draw.choices(string.digits, k=4)) for _ in range(4)]
    yield (card := draw.choice(["", "-"]).join(groups)), card
    yield (pin := "".join(draw.choices(string.digits, k=draw.randint(4, 6)))), pin
    word = draw.choice(["kuma", "sakura", "qwerty", "hunter", "zxcv"])
    password = (
        draw.choice([word, word.title()]) + draw.choice("0123456789#$_@") + draw.choice(["7", "zq", "x9"])
    )
    yield draw.choice([f"<f5>{password}<f5>", f"{password}<f10>", f"{password}<f9>"]), password


@pytest.mark.parametrize("seed", range(6))
def test_secrets_are_neither_stored_nor_suggested(engine, home, seed):
    draw, typed = random.Random(seed), []
    with UserData() as user:
        session = Session(engine, user)
        for keys, secret in (item for _ in range(4) for item in made_up_secrets(draw)):
            before, after = draw.choice([("", ""), ("ansyoubangouha", "desu"), ("kanjiha", "nokanji")])
            if "<f" in keys[-5:] and "<f5>" not in keys:  # F9 and F10 rewrite all that is being typed
                press(session, f"{before}<enter>{keys}<enter>{after}<space><space><enter><enter>")
            else:
                ending = draw.choice(["", "<space>", "<space><f7><end><f7>", "<space><c-n><c-n>"])
                press(session, f"{before}{keys}{after}{ending}<enter><enter>")
            typed.append((before, secret))
    stored = unicodedata.normalize("NFKC", (home / "user.sqlite3").read_bytes().decode(errors="ignore"))
    with UserData() as user:
        session = Session(engine, user)
        for before, secret in typed:
            shown = "".join(
                volunteered(session, keys) for keys in (before[:6], secret[:2], secret[:3]) if keys
            )
            for part in secret.split("-"):
                assert part not in stored and part not in unicodedata.normalize("NFKC", shown)


def test_the_words_around_a_secret_are_still_learnt(engine, user):
    session = Session(engine, user)
    press(session, "Pythonwotukau<enter><enter>tsukueni7351<space><f7><enter><enter>")
    assert "Python" in volunteered(session, "Pyt") and press(session, "tsukueni") == "ツクエニ"


def test_secrets_that_an_older_release_stored_are_not_shown(engine, user, home):
    texts = [
        ("4000123412341234",) * 2,
        ("あんしょうばんごうは7351です", "暗証番号は7351です"),
        ("Kuma9931zz",) * 2,
    ]
    with closing(sqlite3.connect(home / "user.sqlite3")) as database, database:
        database.executemany("INSERT INTO history VALUES (?, ?, 0, 5)", [*texts, ("Kumamoto",) * 2])
    shown = "".join(volunteered(Session(engine, user), keys) for keys in ("40", "ansyou", "Kum"))
    assert "Kumamoto" in shown and not any(part in shown for part in ("1234", "7351", "9931"))


@pytest.mark.parametrize(
    ("keys", "word", "rest"),
    [
        ("tumawoko", "殺", "rosu"),
        ("jyoseiwore", "レイプ", "ipu"),
        ("zidoupo", "ポルノ", "runo"),
        ("jisa", "自殺", "tu"),
        ("satujinji", "殺人", "kenn"),
        ("sekku", "セックス", "su"),
    ],
)
def test_an_offensive_word_is_not_volunteered_but_converts(engine, keys, word, rest):
    session = Session(engine)
    assert word not in volunteered(session, keys)
    assert word in press(session, f"{keys}{rest}<space>")


@pytest.mark.parametrize(("keys", "word"), [("sakki", "殺菌"), ("iero", "イエロー"), ("sattyuu", "殺虫剤")])
def test_a_word_that_only_shares_characters_is_volunteered(engine, keys, word):
    assert word in volunteered(Session(engine), keys)


def test_a_word_that_the_user_has_committed_is_volunteered(engine, user):
    session = Session(engine, user)
    press(session, "jisatuwofusegu<enter><enter>")
    assert "自殺" in volunteered(session, "jisa")


def test_the_user_extends_the_table(engine):
    assert "会議" in volunteered(Session(engine), "kaig")
    assert "会議" not in volunteered(Session(engine, never_suggest=["会議"]), "kaig")
