"""Habits that hold for a whole kind of text: a width, a kind of comma, the spelling of a verb's stem.

They are rows of `preferences` whose readings begin with a tab, which no input has.
"""

from collections.abc import Sequence
from typing import NamedTuple

from imeengine.user.learning.undo import Journal
from imeengine.user.store.database import Store
from imeengine.user.store.prefix_index import starting_with

_MARK = "\t"


class Habit(NamedTuple):
    """The user has turned `instead_of` into `written`."""

    kind: str
    """A sign, a digit, or the reading of a stem."""
    instead_of: str
    written: str


def learn(journal: Journal, habits: Sequence[Habit], now: float) -> None:
    """Turning it back ends a habit, and begins no other."""
    for kind, instead_of, written in habits:
        query = "SELECT reading, surface, previous FROM preferences WHERE reading = ? AND surface = ?"
        ended = journal.database.execute(query, (_MARK + kind, instead_of)).fetchall()
        for key in ended:
            journal.put("preferences", key, None)
        for original in [key[2] for key in ended] or [instead_of]:
            if original != written:
                key = _MARK + kind, written, original
                journal.put("preferences", key, ((journal.get("preferences", key) or [0])[0] + 1, now))


class Habits:
    """Read again whenever the store has changed."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._revision: object = None
        self._counts: dict[Habit, float] = {}

    def counts(self) -> dict[Habit, float]:
        """Return how often each has been shown. It is the same object until something changes."""
        if (revision := self._store.revision("preferences")) != self._revision:
            query = "SELECT reading, previous, surface, bonus FROM preferences "
            query += "WHERE reading >= ? AND reading < ? ORDER BY used"
            rows = self._store.read(query, *starting_with(_MARK))
            self._revision = revision
            self._counts = {Habit(kind[1:], old, new): count for kind, old, new, count in rows}
        return self._counts


def forgetting(spellings: Sequence[tuple[str, str | None]]) -> tuple[str, Sequence[tuple[str, str | None]]]:
    """Return the statement that ends the habits by which these words are written."""
    where = "reading >= char(9) AND reading < char(10) AND instr(?1, substr(reading, 2))"
    return f"DELETE FROM preferences WHERE {where} AND instr(coalesce(?2, surface), surface)", spellings
