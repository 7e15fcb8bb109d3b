"""One user's dictionary and learning, in a SQLite file that only its owner can read."""

import os
import sqlite3
import threading
import time
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

from imeengine.errors import ImeError
from imeengine.user.store.schema import KEYS, MIGRATIONS, VERSION

OLDEST_SQLITE = (3, 31)
SET_ASIDE = ".damaged-"
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
_CACHED_STATEMENTS = 512  # PrefixIndex has one for each number of keys
Result = TypeVar("Result")
Statement = tuple[str, Iterable[Sequence[Any]]]


def _speaks_of_damage(error: Exception) -> bool:
    """A message of SQLite's that cannot be decoded is one that quotes a damaged schema."""
    return isinstance(error, UnicodeDecodeError) or getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGE


class Store:
    """What the dictionary and learning need of `UserData`: queries, transactions, and word of changes."""

    def __init__(
        self,
        path: Path,
        on_damage: Callable[[str], object] | None = None,
        *,
        wait_seconds: float = 30,
        opens_now: bool = True,
    ) -> None:
        """`wait_seconds` is for locks. Any use opens the store if it is not open yet."""
        self.path = path
        self._wait_seconds = wait_seconds
        self._lock = threading.RLock()
        self._messages: list[str] = []
        self._on_damage = on_damage or self._messages.append
        self._database: sqlite3.Connection | None = None
        self._identity = 0
        self._is_reading = False
        self._data_version: int | None = None
        """SQLite's mark of other processes' writes. It is kept while `reading` locks them out."""
        self._changes = dict.fromkeys(("words", *KEYS), 0)
        if opens_now:
            self._run(lambda database: None)

    def close(self) -> None:
        with self._lock:
            if self._database:
                self._database.close()
            self._database = None

    def take_messages(self) -> list[str]:
        messages = self._messages.copy()
        self._messages.clear()
        return messages

    def _connect(self) -> sqlite3.Connection:
        if sqlite3.sqlite_version_info < OLDEST_SQLITE:
            raise ImeError(
                f"{self.path}: needs SQLite {'.'.join(map(str, OLDEST_SQLITE))} or later, "
                f"and this Python has {sqlite3.sqlite_version}"
            )
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not self.path.exists():  # closing a file that is open elsewhere in the process drops its locks
            os.close(os.open(self.path, os.O_CREAT | os.O_RDWR, 0o600))
        self._identity = self.path.stat().st_ino
        self._database = database = sqlite3.connect(
            self.path.absolute(),  # or a folder named "file:..." could be read as a URI
            timeout=self._wait_seconds,
            isolation_level=None,
            check_same_thread=False,
            cached_statements=_CACHED_STATEMENTS,
        )
        weakref.finalize(self, database.close)  # Python warns of a connection that is dropped while open
        try:
            database.execute("PRAGMA secure_delete = ON")  # what is forgotten leaves no trace in the file
            if self._version(database) < VERSION:
                self._migrate(database)
        except BaseException:
            self.close()  # so that the next use migrates, and does not meet the old tables
            raise
        return database

    def _migrate(self, database: sqlite3.Connection) -> None:
        with database:
            database.execute("BEGIN IMMEDIATE")
            # Another process may have done it meanwhile.
            for statement in chain(*MIGRATIONS[max(self._version(database), 0) :]):
                database.execute(statement)
            database.execute(f"PRAGMA user_version = {VERSION}")

    def _version(self, database: sqlite3.Connection) -> int:
        version: int = database.execute("PRAGMA user_version").fetchone()[0]
        if version > VERSION:
            raise ImeError(
                f"{self.path}: format version {version} is newer than {VERSION}; upgrade imeengine"
            )
        return version

    def _is_damaged(self) -> bool:
        """Look again, from a new connection: setting a healthy store aside is far worse than an error."""
        try:
            with closing(sqlite3.connect(self.path.absolute(), timeout=self._wait_seconds)) as database:
                return bool(database.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok")
        except (sqlite3.Error, UnicodeDecodeError) as error:
            return _speaks_of_damage(error)

    def _set_aside(self, error: Exception) -> None:
        aside = self.path.with_name(f"{self.path.name}{SET_ASIDE}{time.time_ns()}")
        for suffix in ("-journal", ""):
            if (file := Path(f"{self.path}{suffix}")).exists():
                file.rename(f"{aside}{suffix}")
        self._on_damage(
            f"Your user data was damaged ({error}) and has been set aside as {aside}; "
            "`imeengine dict recover` brings back what can be read"
        )

    def _run(self, action: Callable[[sqlite3.Connection], Result]) -> Result:
        with self._lock:
            try:
                try:
                    return action(self._database or self._connect())
                except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
                    self._overcome(error)
                    return action(self._database or self._connect())
            except (sqlite3.Error, OSError, UnicodeDecodeError) as error:
                raise ImeError(f"{self.path}: {getattr(error, 'strerror', None) or error}") from error

    def _overcome(self, error: Exception) -> None:
        """Make ready to try once more, or raise the error."""
        if self._database and str(error).startswith("Could not decode"):  # one bad cell spoils no other
            self._database.text_factory = lambda data: data.decode(errors="replace")
            return
        if not _speaks_of_damage(error):
            raise error
        self.close()
        # If the file is another one now, another process has just set it aside.
        if self.path.exists() and self.path.stat().st_ino == self._identity and self._is_damaged():
            self._set_aside(error)
        self._changes = {table: count + 1 for table, count in self._changes.items()}

    def read(self, query: str, *parameters: object) -> list[Any]:
        """SQLite compiles a query again at each use if a parameter's value could change its plan.

        A limit can, and so can the column of a partial index. `LIMIT +?` and `+column = ?` hide those.
        """
        return self._run(lambda database: database.execute(query, parameters).fetchall())

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Take the file's lock once for many reads: that is most of the time of a small one."""
        with self._lock:
            database = self._database
            if database is None or database.in_transaction:
                yield
                return
            database.execute("BEGIN")  # which touches no file, and so cannot fail
            self._is_reading = True
            try:
                yield
            finally:
                self._is_reading, self._data_version = False, None
                if database is self._database:
                    database.rollback()

    def write(self, *statements: Statement) -> int:
        """Run each statement over its rows, all in one transaction. Return how many rows changed."""
        batches = [(statement, list(rows)) for statement, rows in statements]

        def run(database: sqlite3.Connection) -> int:
            return sum(database.executemany(statement, rows).rowcount for statement, rows in batches)

        written = " ".join(f"{statement} " for statement, rows in batches if rows)
        return self.transact(run, [table for table in self._changes if f" {table} " in written])

    def transact(self, action: Callable[[sqlite3.Connection], Result], tables: Iterable[str]) -> Result:
        """Run an action that may change these tables, wholly or not at all."""

        def transaction(database: sqlite3.Connection) -> Result:
            with database:
                database.execute("BEGIN IMMEDIATE")
                for table in tables:
                    self._changes[table] += 1
                return action(database)

        return self._run(transaction)

    def compact(self) -> None:
        """Write the file afresh, so that nothing deleted remains in any corner of it."""
        self._run(lambda database: database.execute("VACUUM"))

    def revision(self, table: str) -> tuple[int, int]:
        """A value that changes whenever this process writes to the table, or another to the store."""
        with self._lock:
            version = self._data_version or self.read("PRAGMA data_version")[0][0]
            if self._is_reading:
                self._data_version = version
            return version, self._changes[table]
