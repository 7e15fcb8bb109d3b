"""Brings back what can be read of stores that were set aside, whether or not they were really damaged."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from imeengine.user.store.database import SET_ASIDE, Store
from imeengine.user.store.schema import KEYS

_RECOVERED = ".recovered-"
_TABLES = ("words", *KEYS)
_KINDS = {"TEXT": str, "INTEGER": int, "REAL": float}


def set_aside(store: Path) -> list[Path]:
    """Return the newest first, as its rows should win."""
    return sorted(store.parent.glob(f"{store.name}{SET_ASIDE}*[0-9]"), reverse=True)


def offer(store: Path) -> str:
    """Return a notice if there are words to bring back."""
    for file in set_aside(store):
        address = f"{file.absolute().as_uri()}?immutable=1"
        with suppress(sqlite3.Error, ValueError), closing(sqlite3.connect(address, uri=True)) as database:
            if any(next(_rows(database, table), None) for table in _TABLES):
                return f"{file} was set aside; `imeengine dict recover` brings its words back."
    return ""


@contextmanager
def _copy_of(file: Path) -> Iterator[sqlite3.Connection]:
    """Opening a store rolls its journal back. That must not touch the only copy."""
    with tempfile.TemporaryDirectory(dir=file.absolute().parent, prefix=".imeengine-") as folder:
        copy = Path(folder) / "store"
        for suffix in ("", "-journal"):
            if Path(f"{file}{suffix}").exists():
                shutil.copyfile(f"{file}{suffix}", f"{copy}{suffix}")
        with closing(sqlite3.connect(copy)) as database:
            yield database


def _rows(database: sqlite3.Connection, table: str) -> Iterator[tuple[Any, ...]]:
    """Read from both ends, as far as any damage."""
    database.text_factory = lambda data: data.decode(errors="replace")
    for order in ("ASC", "DESC"):
        with suppress(sqlite3.Error, UnicodeDecodeError):
            database.execute("PRAGMA writable_schema = ON")  # which lets a file that is cut short be read
            yield from database.execute(f"SELECT * FROM {table} ORDER BY 1 {order}")
            return


def recover(store: Store, file: Path) -> tuple[int, int]:
    """Return how many words and rows of learning were new. What the store has already is left as it is."""
    with _copy_of(file) as old:
        tables = {table: list(_rows(old, table)) for table in _TABLES}

    def write(database: sqlite3.Connection) -> list[int]:
        return [_insert(database, table, rows) for table, rows in tables.items()]

    words, *learned = store.transact(write, _TABLES)
    if any(tables.values()):
        for suffix in ("", "-journal"):
            if (part := Path(f"{file}{suffix}")).exists():
                part.rename(part.with_name(part.name.replace(SET_ASIDE, _RECOVERED)))
    return words, sum(learned)


def _insert(database: sqlite3.Connection, table: str, rows: list[tuple[Any, ...]]) -> int:
    """Later versions only add columns, with defaults."""
    columns = database.execute(f"PRAGMA table_info({table})").fetchall()[: len(rows[0]) if rows else 1]
    names, kinds = [column[1] for column in columns], [_KINDS[column[2]] for column in columns]
    statement = f"INSERT OR IGNORE INTO {table} ({', '.join(names)}) VALUES ({', '.join('?' * len(names))})"
    return database.executemany(statement, (row for row in rows if list(map(type, row)) == kinds)).rowcount
