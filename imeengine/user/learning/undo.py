"""Changes to the tables of learning, kept so that one commit's can be taken back."""

import sqlite3
from typing import Any

from imeengine.user.store.schema import KEYS

Row = tuple[Any, ...]
Receipt = dict[tuple[str, Row], tuple[Row | None, Row | None]]
"""(table, key) → the rest of its row, before and after."""


class Journal:
    """For use inside one transaction."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self.database = database
        self.receipt: Receipt = {}

    def get(self, table: str, key: Row) -> Row | None:
        row = self.database.execute(f"SELECT * FROM {table} WHERE {_matching(table)}", key).fetchone()
        return tuple(row[len(key) :]) if row else None

    def put(self, table: str, key: Row, rest: Row | None) -> None:
        """With no `rest`, delete the row."""
        before = self.receipt[table, key][0] if (table, key) in self.receipt else self.get(table, key)
        self.receipt[table, key] = before, rest
        if rest is not None:
            marks = ", ".join("?" * (len(key) + len(rest)))
            self.database.execute(f"REPLACE INTO {table} VALUES ({marks})", key + rest)
        elif before is not None or self.get(table, key):
            self.database.execute(f"DELETE FROM {table} WHERE {_matching(table)}", key)

    def undo(self, receipt: Receipt) -> None:
        """A row that has changed again, as by another IME, is left as that one wants it."""
        for (table, key), (before, after) in receipt.items():
            if self.get(table, key) == after:
                self.put(table, key, before)


def _matching(table: str) -> str:
    return " AND ".join(f"{column} = ?" for column in KEYS[table])
