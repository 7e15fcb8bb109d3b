"""The words that the user has added or imported, as rows of the store."""

import re
import sqlite3
import time
from collections.abc import Iterable
from typing import NamedTuple

from imeengine import limits
from imeengine.errors import InputError
from imeengine.lexicon.grammar import NOUN
from imeengine.lexicon.parts_of_speech import HIDDEN, canonical, stem
from imeengine.text import kana
from imeengine.text.escaping import has_controls
from imeengine.user.learning.learning import forgetting
from imeengine.user.store.database import Store
from imeengine.user.store.prefix_index import starting_with

_KANJI, _ONLY_HIRAGANA = re.compile("[一-鿿]"), re.compile("[ぁ-ゖー]+")
_COLUMNS = "reading, surface, part_of_speech, comment, priority"
_COUNT = "SELECT count(*) FROM words"
_ADD = (
    f"INSERT INTO words (stem, {_COLUMNS}, added) VALUES (?, ?, ?, ?, ?, ?, ?) "
    "ON CONFLICT (stem, reading, surface, part_of_speech) DO UPDATE SET "  # before 3.35 the key must be named
    "comment = coalesce(nullif(excluded.comment, ''), comment), "
    "priority = max(priority, excluded.priority), added = excluded.added"
)
_OUTRANKED = {"preferences": "reading = ?", "corrections": "reading = ?", "ngrams": "kana = ? AND split = 0"}
LONGEST_ENDING = 6  # kana that a form adds to its stem


BULK, IMPORTED, ADDED = range(3)
"""Priorities: a word of a large dictionary, of a list of the user's own, or added by itself."""


class UserWord(NamedTuple):
    reading: str
    surface: str
    part_of_speech: str = NOUN
    comment: str = ""
    priority: int = IMPORTED

    def checked(self) -> "UserWord":
        """Return the word in its stored form, or raise InputError."""
        reading, surface = kana.reading_key(self.reading.strip()), self.surface
        if "\u3099" in surface or "\u309a" in surface:  # decomposed by macOS; half-width kana may be meant
            surface = kana.compose(surface)
        for name, field in (("reading", reading), ("word", surface)):
            if not field:
                raise InputError(f"the {name} is empty")
            if has_controls(field):
                what = "line break" if {"\n", "\r"} & set(field) else "tab" if "\t" in field else ""
                raise InputError(f"the {name} holds a {what or 'control character'}")
        if max(len(reading), len(surface), len(self.comment)) > limits.DICTIONARY_FIELD_CHARACTERS:
            raise InputError(f"a field is over the limit of {limits.DICTIONARY_FIELD_CHARACTERS} characters")
        if _KANJI.search(reading) and _ONLY_HIRAGANA.fullmatch(surface):
            raise InputError(f"the reading {reading} holds kanji; the reading comes first, then the word")
        if has_controls(comment := self.comment):
            comment = "".join(" " if has_controls(letter) else letter for letter in comment)
        return UserWord(reading, surface, canonical(self.part_of_speech), comment, self.priority)


class UserDictionary:
    def __init__(self, store: Store) -> None:
        self._store = store

    def add(self, words: Iterable[UserWord]) -> int:
        """Add checked words, and return how many were new. A repeated word takes a new comment."""
        now, words = time.time(), list(words)
        # A word that is registered by name outranks what was learned before it.
        readings = [(word.reading,) for word in words if word.priority]

        def write(database: sqlite3.Connection) -> int:
            before = database.execute(_COUNT).fetchone()[0]
            database.executemany(_ADD, ((stem(*word[:3]), *word, now) for word in words))
            for table, where in _OUTRANKED.items():
                database.executemany(f"DELETE FROM {table} WHERE {where}", readings)
            return int(database.execute(_COUNT).fetchone()[0] - before)

        return self._store.transact(write, ("words", *_OUTRANKED))

    def remove(self, reading: str, surface: str | None = None) -> int:
        """Remove a word, or all the words of a reading, with what was learned about them."""
        key = kana.reading_key(reading)
        words = [(word.reading, word.surface) for word in self.words(key) if surface in (None, word.surface)]
        self._store.write(
            ("DELETE FROM words WHERE reading = ? AND surface = ?", words),
            *forgetting(words),
            ("DELETE FROM corrections WHERE instr(reading, ?) AND instr(phrases, ?)", words),
        )
        return len(words)

    def __len__(self) -> int:
        return int(self._store.read(_COUNT)[0][0])

    def words(self, reading: str | None = None) -> list[UserWord]:
        query = (
            f"SELECT {_COLUMNS} FROM words WHERE ?1 IS NULL OR reading = ?1 ORDER BY reading, added, surface"
        )
        return [UserWord(*row) for row in self._store.read(query, reading)]

    def completions(self, prefix: str, limit: int) -> list[tuple[str, str]]:
        return self._store.read(
            "SELECT reading, surface FROM words WHERE stem >= ? AND stem < ? "
            "AND part_of_speech != ? AND priority ORDER BY length(reading) LIMIT +?",
            *starting_with(kana.reading_key(prefix)),
            HIDDEN,
            limit,
        )

    def readings(self, prefix: str, limit: int) -> list[str]:
        """Return readings that begin so, of bulk words too. Those of the user's own come first."""
        key = kana.reading_key(prefix)
        stems = [key[:cut] for cut in range(max(1, len(key) - LONGEST_ENDING), len(key))]
        query = (
            "SELECT reading FROM words "
            f"WHERE (stem >= ?1 AND stem < ?2 OR stem IN ({', '.join('?' * len(stems))})) "
            f"AND reading >= ?1 AND reading < ?2 AND part_of_speech != '{HIDDEN}' "
            f"ORDER BY priority DESC, length(reading) LIMIT {limit}"
        )
        return [reading for (reading,) in self._store.read(query, *starting_with(key), *stems)]
