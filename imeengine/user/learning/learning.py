"""What the IME remembers of a user's commits. It only ever raises scores.

A corrected input is remembered whole, with its phrase boundaries. corrections.py has what else a correction
teaches, and history.py what any commit does.
"""

import json
import sqlite3
import time
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from imeengine.lexicon.word import Word
from imeengine.user.learning import corrections, history, style
from imeengine.user.learning.undo import Journal, Receipt
from imeengine.user.store.database import Statement, Store
from imeengine.user.store.prefix_index import starting_with
from imeengine.user.store.schema import KEYS

Spelling = tuple[str, str]
"""A reading and its surface."""
MOST_ROWS = 50_000  # in each table but the n-grams; the least recently used go first
_TRIM = "DELETE FROM {0} WHERE used < (SELECT used FROM {0} ORDER BY used DESC LIMIT 1 OFFSET ?)"
_COMMITS_A_TRIM = 100  # finding the oldest rows takes milliseconds
_HISTORY = ("history", "ngrams")


class Correction(NamedTuple):
    phrases: list[list[Spelling]]
    context: str
    """The word before it."""


class Commit(NamedTuple):
    """What one commit teaches."""

    phrases: Sequence[Spelling] = ()
    words: Sequence[history.Counted] = ()
    names: Sequence[tuple[Word, str]] = ()
    correction: Correction | None = None
    lessons: Sequence[corrections.Lesson] = ()
    chosen: Sequence[corrections.Use] = ()
    rejected: Sequence[corrections.Use] = ()
    habits: Sequence[style.Habit] = ()


class Learning:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._commits = 0

    def record(self, commit: Commit) -> Receipt:
        now, trims = time.time(), self._commits % _COMMITS_A_TRIM == 0
        self._commits += 1

        def write(database: sqlite3.Connection) -> Receipt:
            journal = Journal(database)
            for spelling in commit.phrases:
                journal.put("history", spelling, (now, (journal.get("history", spelling) or [0])[-1] + 1))
            history.count(journal, commit.words)
            if correction := commit.correction:
                reading = "".join(reading for phrase in correction.phrases for reading, _ in phrase)
                phrases = json.dumps(correction.phrases, ensure_ascii=False)
                journal.put("corrections", (reading,), (phrases, now, correction.context))
            for direction, uses in ((-1, commit.rejected), (1, commit.chosen)):
                for use in uses:
                    corrections.step(journal, use, direction, now)
            for lesson in commit.lessons:
                corrections.teach(journal, lesson, now)
            for word, label in commit.names:
                corrections.teach_name(journal, word, label, now)
            style.learn(journal, commit.habits, now)
            for table in ("preferences", "corrections", "history") if trims else ():
                database.execute(_TRIM.format(table), (MOST_ROWS,))
            return journal.receipt

        is_plain = not (
            commit.chosen or commit.rejected or commit.names or commit.correction or commit.habits or trims
        )
        return self._store.transact(write, _HISTORY if is_plain else KEYS) if any(commit) else {}

    def undo(self, receipt: Receipt) -> None:
        self._store.transact(lambda database: Journal(database).undo(receipt), KEYS)

    def correction(self, reading: str) -> Correction | None:
        """Return what the user last chose for exactly this input."""
        for text, context in self._store.read(
            "SELECT phrases, context FROM corrections WHERE reading = ?", reading
        ):
            try:
                phrases = [
                    [(str(typed), str(surface)) for typed, surface in phrase] for phrase in json.loads(text)
                ]
            except (ValueError, TypeError):
                return None
            if all(phrases) and "".join(typed for phrase in phrases for typed, _ in phrase) == reading:
                return Correction(phrases, context)
        return None

    def completions(self, prefix: str, limit: int) -> list[tuple[str, str, float]]:
        """Return committed texts that begin so, each with its share of all of those."""
        where, bounds = "FROM history WHERE reading >= ?1 AND reading < ?2", starting_with(prefix)
        query = (
            f"SELECT reading, surface, count / (SELECT total(count) + 0.5 {where}) {where} "
            "ORDER BY count DESC, used DESC, length(reading) DESC LIMIT +?3"
        )
        return self._store.read(query, *bounds, limit)

    def has_committed(self, reading: str, surface: str) -> bool:
        query = "SELECT 1 FROM ngrams WHERE kana = ? AND split = 0 AND surface = ?"
        return bool(self._store.read(query, reading, surface))

    def forget(self, spellings: Iterable[tuple[str, str | None]]) -> int:
        """Forget words, or with no surface all the words of a reading. Return how many rows went."""
        rows = list(spellings)
        whole = [(reading,) for reading, surface in rows if surface in (None, self._corrected_text(reading))]
        return self._store.write(*forgetting(rows), ("DELETE FROM corrections WHERE reading = ?", whole))

    def _corrected_text(self, reading: str) -> str:
        correction = self.correction(reading)
        return (
            "".join(surface for phrase in correction.phrases for _, surface in phrase) if correction else ""
        )

    def erase(self, only_history: bool = False) -> None:
        self._store.write(*((f"DELETE FROM {table}", [()]) for table in (_HISTORY if only_history else KEYS)))
        self._store.compact()


def forgetting(spellings: Sequence[tuple[str, str | None]]) -> list[Statement]:
    """Return the statements that take words out of all learning, and out of the texts that hold them."""
    has_surface = "surface = coalesce(?2, surface)"
    # In JSON a word is ["reading", "surface"].
    marks = [
        (json.dumps(list(spelling), ensure_ascii=False).removesuffix("null]"),) for spelling in spellings
    ]
    return [
        (f"DELETE FROM preferences WHERE reading = ?1 AND {has_surface}", spellings),
        (
            "DELETE FROM history WHERE reading = ?1 AND ?2 IS NULL "
            "OR instr(reading, ?1) AND instr(surface, ?2)",
            spellings,
        ),
        (f"DELETE FROM ngrams WHERE substr(kana, split + 1) = ?1 AND {has_surface}", spellings),
        ("DELETE FROM corrections WHERE instr(phrases, ?)", marks),
        style.forgetting(spellings),
    ]
