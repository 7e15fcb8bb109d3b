import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from imeengine import ImeError, Session, UserData
from imeengine.user.dictionary.dictionary import UserDictionary, UserWord
from imeengine.user.store.database import Store
from imeengine.user.store.location import store_path
from imeengine.user.user_data import store_of
from support import ROOT, ime
from typist import press

WRITER = """
import sys
from imeengine import UserData
from imeengine.user.user_data import store_of
from imeengine.user.dictionary.dictionary import UserDictionary, UserWord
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


def test_kills_keep_every_finished_write():
    arguments = [sys.executable, "-m", "benchmarks.store", "--kills", "9", "--no-imports"]
    rows = subprocess.run(arguments, cwd=ROOT, capture_output=True, text=True, check=True).stdout.splitlines()
    assert [row.split()[3::4] for row in rows[2:5]] == [["3", "0"]] * 3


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


def test_no_failure_but_damage_sets_a_store_aside(user, home):
    ime("dict", "add", "あ", "亜")
    store = Store(store_path(), pytest.fail, wait_seconds=0)
    for query, *parameters in [("SELEKT",), ("SELECT * FROM absent",), ("SELECT ?",), ("SELECT ?", object())]:
        with pytest.raises(ImeError):
            store.read(query, *parameters)
    with closing(sqlite3.connect(store_path())) as other, pytest.raises(ImeError, match="locked"):
        other.execute("BEGIN EXCLUSIVE")
        store.read("SELECT * FROM words")
    store.read("PRAGMA max_page_count = 1")
    with pytest.raises(ImeError, match="full"):
        UserDictionary(store).add(UserWord(f"あ{number}", "亜") for number in range(1000))
    assert (ime("dict", "list"), list(home.iterdir())) == ("あ\t亜\t名詞\n", [store_path()])


def test_one_bad_cell_costs_no_other(user):
    ime("dict", "add", "あ", "亜")
    store_of(user).write(("UPDATE words SET comment = CAST(x'ff' AS TEXT)", [()]))
    assert ime("dict", "list").startswith("あ\t亜")


def test_an_old_sqlite_is_named(monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 30, 1))
    with pytest.raises(ImeError, match=r"needs SQLite 3\.31"):
        UserData()


def test_a_migration_that_had_to_wait_is_tried_again(home):
    shutil.copytree(ROOT / "tests" / "fixtures" / "user-v1", home)
    store = Store(store_path(), wait_seconds=0, opens_now=False)
    with closing(sqlite3.connect(store_path())) as other, pytest.raises(ImeError, match="locked"):
        other.execute("BEGIN IMMEDIATE")
        store.read("SELECT 1")
    assert store.read("SELECT * FROM ngrams") == []


def test_a_store_that_was_wrongly_set_aside_comes_back(engine, home):
    shutil.copytree(ROOT / "tests" / "fixtures" / "user-v1", home)
    store_path().rename(f"{store_path()}.damaged-1")
    assert "dict recover" in ime.run("dict", "add", "あ", "亜").stderr
    assert "1 words" in ime("dict", "recover")
    done = ime.run("dict", "list")
    assert (done.stdout.count("\n"), done.stderr) == (2, "")
    assert press(Session(engine, UserData()), "kanji") == "莞爾"


def test_what_can_be_read_of_a_damaged_store_comes_back(home):
    with UserData() as user:
        UserDictionary(store_of(user)).add(UserWord(f"あ{number}", "亜") for number in range(5000))
    data = store_path().read_bytes()
    middle = len(data) // 8192 * 4096
    store_path().write_bytes(data[:middle] + b"\xff" * 4096 + data[middle + 4096 :])
    assert "set aside" in ime.run("dict", "list").stderr
    ime("dict", "recover")
    assert 4800 < ime("dict", "list").count("\n") < 5000


def test_counts_are_true_beside_another_writer(user):
    words = UserDictionary(store_of(user))
    with writer("あ", 10**6) as child:
        child.stdout.readline()

        def slowly():
            yield UserWord("い", "伊")
            [child.stdout.readline() for _ in range(20)]

        added = words.add(slowly())
        child.kill()
    assert added == 1


def test_typing_compiles_no_query_a_second_time(engine, home, monkeypatch):
    """SQLite asks the authorizer only while it compiles."""
    compiled, connect = [], sqlite3.connect

    def authorize(action, table, *_):
        compiled.extend([table] if action == sqlite3.SQLITE_READ else [])
        return sqlite3.SQLITE_OK

    def connect_and_watch(*arguments, **options):
        database = connect(*arguments, **options)
        database.set_authorizer(authorize)
        return database

    monkeypatch.setattr(sqlite3, "connect", connect_and_watch)
    with UserData() as user:
        session = Session(engine, user)
        for _ in range(4):
            compiled.clear()
            for key in [*"あしたのかいぎはえんきします", "enter"]:
                session.press(key)
                session.suggestions()
    assert compiled == []
