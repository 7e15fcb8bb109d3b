import shutil
import sqlite3
import subprocess
import sys

import pytest

from imeengine import ImeError, Session, UserData
from imeengine.user.data import store_of
from imeengine.user.dictionary import UserDictionary
from imeengine.user.location import store_path
from support import ROOT, ime

WRITER = """
import sys
from imeengine import UserData
from imeengine.user.data import store_of
from imeengine.user.dictionary import UserDictionary, UserWord
words = UserDictionary(store_of(UserData()))
for batch in range(int(sys.argv[2])):
    words.add(UserWord(f"{sys.argv[1]}{batch}", str(number)) for number in range(50))
    print(batch, flush=True)
"""


def writer(name, batches):
    return subprocess.Popen([sys.executable, "-c", WRITER, name, str(batches)], stdout=subprocess.PIPE)


def test_version_1_opens_whole(engine, home):
    shutil.copytree(ROOT / "tests" / "fixtures" / "user-v1", home)
    assert ime("dict", "list") == "ぬぽる\t奴歩る\t動詞ラ行五段\tnote\n"
    session = Session(engine, UserData())
    for keys, text in (
        ("kanji", "莞爾"),
        ("nupotta", "奴歩った"),
        (["o", "s", "e", "tab"], "お世話になります"),
    ):
        for key in [*keys, "enter", "enter"]:
            session.press(key)
        assert session.text.endswith(text + "\n")


def test_only_its_owner_can_read_it(user, home):
    assert (home.stat().st_mode & 0o77, store_path().stat().st_mode & 0o77) == (0, 0)


def test_processes_at_once_lose_nothing():
    for child in [writer(name, 20) for name in "あいう"]:
        child.communicate()
    assert len(UserDictionary(store_of(UserData()))) == 3 * 20 * 50


def test_a_kill_keeps_every_finished_write():
    with writer("あ", 10**6) as child:
        for _ in range(10):
            child.stdout.readline()
        child.kill()
    count = len(UserDictionary(store_of(UserData(on_damage=pytest.fail))))
    assert count >= 500 and count % 50 == 0


def test_a_damaged_store_is_set_aside(engine, home):
    home.mkdir()
    store_path().write_bytes(b"not a database" * 100)
    assert "set aside" in Session(engine, UserData()).view().message
    assert next(home.glob("*.damaged-*")).read_bytes() == b"not a database" * 100
    assert "added" in ime("dict", "add", "あ", "亜")


def test_a_newer_store_is_left_alone(user):
    sqlite3.connect(store_path()).execute("PRAGMA user_version = 99").connection.close()
    before = store_path().read_bytes()
    with pytest.raises(ImeError, match="upgrade"):
        UserData()
    assert store_path().read_bytes() == before
