"""The user's store under strain: large imports, and kills in the middle of writes."""

import argparse
import os
import random
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from itertools import count, islice, product
from pathlib import Path
from typing import NoReturn

from imeengine import Engine, Session, UserData
from imeengine.cli.main import main as command
from imeengine.text.aligned_tables import markdown
from imeengine.user.store.location import store_path
from imeengine.user.store.schema import MIGRATIONS
from imeengine.user.user_data import store_of

_KANA = "あいうえおかきくけこさしすせそたちつてとなにぬねのはひふへほまみむめも"
_OLD_ROWS, _BATCH = 5000, 300
_WORK = ("import", "learning", "migration")


def _write_words(path: Path, size: int, prefix: str = "ぞ") -> None:
    readings = ["".join(kana) for kana in islice(product(_KANA, repeat=5), size)]
    random.Random(0).shuffle(readings)
    path.write_text("".join(f"{prefix}{each}\t語{at}\t名詞\n" for at, each in enumerate(readings)), "utf-8")


def import_rows(folder: Path) -> Iterator[list[str]]:
    yield ["Words imported", "Seconds", "Peak MB", "µs a word", "Bytes a word"]
    for size in (100_000, 1_000_000):
        _write_words(folder / "words.txt", size)
        # A child's peak starts from its parent's, so the child reads its own.
        script = "import sys, imeengine.cli.main as m, benchmarks.harness.peers as p"
        script += "; m.main(); print(p.peak_mib())"
        arguments = [sys.executable, "-c", script, "dict", "import", str(folder / "words.txt")]
        env, began = os.environ | {"IMEENGINE_HOME": str(folder / str(size))}, time.perf_counter()
        output = subprocess.run(arguments, env=env, capture_output=True, check=True).stdout
        seconds, peak = time.perf_counter() - began, float(output.split()[-1]) * 2**20
        each = f"{1e6 * seconds / size:.0f}", f"{peak / size:.0f}"
        yield [f"{size:,}", f"{seconds:.1f}", f"{peak / 1e6:.0f}", *each]


def _make_version_1(path: Path) -> None:
    path.parent.mkdir()
    with closing(sqlite3.connect(path)) as database, database:
        for statement in (*MIGRATIONS[0], "PRAGMA user_version = 1"):
            database.execute(statement)
        rows = [(f"ふる{number}",) for number in range(_OLD_ROWS)]
        database.executemany("INSERT INTO words VALUES (?1, ?1, '古', '名詞', '', 1, 0)", rows)
        database.executemany("INSERT INTO history VALUES (?1, '古', 0)", rows)


def _work(engine: Engine, work: str, home: Path, acknowledge: int) -> NoReturn:
    """Write until killed, and send a byte after each write that has returned."""
    try:
        os.environ["IMEENGINE_HOME"] = str(home)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        os.write(acknowledge, b"!")
        user = UserData()
        for number in count():
            if work == "learning":
                session = Session(engine, user)
                for key in [*"あめがふる", "enter"]:
                    session.press(key)
            else:
                _write_words(home / "words.txt", _BATCH, f"ぞ{number}")
                command(["dict", "import", str(home / "words.txt")])
            os.write(acknowledge, b".")
    finally:
        os._exit(1)


def kill_once(engine: Engine, work: str, home: Path, draw: random.Random) -> Counter[str]:
    _make_version_1(store_path(home))
    if work != "migration":
        UserData(home).close()
    inbox, acknowledge = os.pipe()
    if not (child := os.fork()):
        _work(engine, work, home, acknowledge)
    os.close(acknowledge)
    with open(inbox, "rb", buffering=0) as stream:
        stream.read(1)
        finished = 0 if work == "migration" else len(stream.read(1))
        # Every other kill waits for the journal, which is there only in the middle of a write.
        journal, deadline = Path(f"{store_path(home)}-journal"), time.monotonic() + 1
        if draw.random() < 0.5:
            while not journal.exists() and time.monotonic() < deadline:
                pass
            time.sleep(draw.uniform(0, 0.001))
        else:
            time.sleep(draw.uniform(0, 0.01 if work == "migration" else 0.05))
        os.kill(child, 9)
        os.waitpid(child, 0)
        finished += len(stream.readall())
    was_writing = journal.exists()
    damage: list[str] = []
    with UserData(home, on_damage=damage.append) as user:
        read = store_of(user).read
        [(words,)] = read("SELECT count(*) FROM words")
        [(old,)] = read("SELECT count(*) FROM history WHERE surface = '古'")
        [(commits,)] = read("SELECT total(count) FROM history WHERE reading = 'あめが'")
        is_sound = read("PRAGMA integrity_check") == [("ok",)] and not damage
    writes = commits if work == "learning" else (words - _OLD_ROWS) / _BATCH
    is_whole = is_sound and old == _OLD_ROWS <= words and writes in (finished, finished + 1)
    shutil.rmtree(home)
    return Counter(kills=1, writing=was_writing, losses=not is_whole)


def kill_rows(folder: Path, kills: int) -> Iterator[list[object]]:
    yield ["Killed during", "Kills", "In the middle of a write", "With anything lost"]
    engine, draw = Engine.load(), random.Random(0)
    for first, work in enumerate(_WORK):
        trials = (kill_once(engine, work, folder / "home", draw) for _ in range(first, kills, len(_WORK)))
        total = sum(trials, Counter[str]())
        yield [work, total["kills"], total["writing"], total["losses"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--no-imports", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        print(markdown(list(kill_rows(Path(folder), options.kills))), end="\n\n", flush=True)
        if not options.no_imports:
            print(markdown(list(import_rows(Path(folder)))))


if __name__ == "__main__":
    main()
