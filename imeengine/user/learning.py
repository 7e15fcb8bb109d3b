"""What the IME remembers of a user's choices. It only ever raises scores.

A corrected input is remembered whole, with its phrase boundaries, and comes back exactly. Each chosen
word also gets bonuses: enough to win when it is typed alone or after the kana that it followed, and a
small one elsewhere, so that a sentence whose context speaks against it is left alone.
"""

import json
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Self

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.plugin_api.kinds import Setup, WordSource
from imeengine.text import kana
from imeengine.user.location import store_path
from imeengine.user.prefix_index import PrefixIndex, starting_with
from imeengine.user.store import Statement, Store

Spelling = tuple[str, str]
"""A reading and its surface."""
_TABLES = ("preferences", "corrections", "history")
_MOST_ROWS = 50_000  # in each table; the least recently used go first
_TRIM = "DELETE FROM {0} WHERE used < (SELECT used FROM {0} ORDER BY used DESC LIMIT 1 OFFSET ?)"
_WINNING_MARGIN, _KATAKANA_MARGIN = 1.5, 5.5  # nats
# The cap on a bonus out of context, in nats, by the reading's length. Short readings occur everywhere.
_CAPS = (0.0, 0.0, 1.5, 3.0, 6.0, 12.0)
_KATAKANA_CAP, _LARGEST_BONUS = 20.0, 80.0
# In place of the previous kana: the word is all of the input, but for one of these particles.
_ALONE = "^"
_PARTICLES = frozenset(
    ("", *"がのをにへとではもやだ", "から", "まで", "より", "です", "には", "では", "とは")
)


class Lesson(NamedTuple):
    """A word that the user chose over what was offered."""

    word: Word
    previous: str
    """The kana typed just before it."""
    shortfall: float
    """How many more nats it needed to win."""
    shortfall_alone: float
    """The same, had there been no words around it."""


def _preferences(lesson: Lesson) -> Iterator[tuple[str, str, str, float]]:
    """Yield (reading, surface, previous kana, bonus)."""
    word, margin = lesson.word, _WINNING_MARGIN
    cap = _CAPS[min(len(word.reading), len(_CAPS) - 1)]
    if len(word.reading) > 2 and word.surface == kana.katakana(word.reading):
        # A spelling chosen by F7 has no contexts of its own to lift it, as its rival has.
        margin, cap = _KATAKANA_MARGIN, _KATAKANA_CAP
    anywhere = word.bonus + max(min(lesson.shortfall, lesson.shortfall_alone), 0) + margin
    yield word.reading, word.surface, "", min(anywhere, cap)
    if len(word.reading) > 1:
        alone = word.bonus + max(lesson.shortfall_alone, 0) + margin + _WINNING_MARGIN
        yield word.reading, word.surface, _ALONE, min(alone, _LARGEST_BONUS)
    if lesson.previous and len(word.reading) > 1:
        here = word.bonus + max(lesson.shortfall, 0) + margin
        yield word.reading, word.surface, lesson.previous, min(here, _LARGEST_BONUS)


class Learning:
    def __init__(self, store: Store) -> None:
        self._store = store

    def record(
        self, history: Iterable[Spelling], correction: Sequence[Sequence[Spelling]], lessons: Iterable[Lesson]
    ) -> None:
        """Remember one commit. `correction` is its phrases if the user changed any, else empty."""
        now = time.time()
        reading = "".join(reading for phrase in correction for reading, _ in phrase)
        bonuses = [(*row, now) for lesson in lessons for row in _preferences(lesson)]
        self._store.write(
            ("REPLACE INTO history VALUES (?, ?, ?)", [(*spelling, now) for spelling in history]),
            (
                "REPLACE INTO corrections VALUES (?, ?, ?)",
                [(reading, json.dumps(correction, ensure_ascii=False), now)] if correction else [],
            ),
            # The latest choice must not have to climb over an earlier one for ever.
            (
                "DELETE FROM preferences WHERE reading = ? AND surface != ? AND previous = ?",
                [bonus[:3] for bonus in bonuses],
            ),
            ("REPLACE INTO preferences VALUES (?, ?, ?, ?, ?)", bonuses),
            *((_TRIM.format(table), [(_MOST_ROWS,)]) for table in (_TABLES if correction else ())),
        )

    def undo_since(self, moment: float) -> None:
        self._store.write(*((f"DELETE FROM {table} WHERE used >= ?", [(moment,)]) for table in _TABLES))

    def correction(self, reading: str) -> list[list[Spelling]]:
        """Return the phrases that the user last chose for exactly this input, if any."""
        for (text,) in self._store.read("SELECT phrases FROM corrections WHERE reading = ?", reading):
            try:
                phrases = [
                    [(str(typed), str(surface)) for typed, surface in phrase] for phrase in json.loads(text)
                ]
            except (ValueError, TypeError):
                return []
            if all(phrases) and "".join(typed for phrase in phrases for typed, _ in phrase) == reading:
                return phrases
        return []

    def completions(self, prefix: str, limit: int) -> list[Spelling]:
        query = (
            "SELECT reading, surface FROM history WHERE reading > ? AND reading < ? "
            "ORDER BY used DESC, length(reading) DESC LIMIT ?"
        )
        return self._store.read(query, *starting_with(prefix), limit)

    def forget(self, spellings: Iterable[tuple[str, str | None]]) -> int:
        """Forget words, or with no surface all the words of a reading. Return how many rows went."""
        rows = list(spellings)
        statements: list[Statement] = [
            (f"DELETE FROM {table} WHERE reading = ?1 AND surface = coalesce(?2, surface)", rows)
            for table in ("preferences", "history")
        ]
        # In JSON a word is ["reading", "surface"].
        marks = [
            (json.dumps([reading, surface], ensure_ascii=False).removesuffix("null]"),)
            for reading, surface in rows
        ]
        statements.append(("DELETE FROM corrections WHERE instr(phrases, ?)", marks))
        whole = [(reading,) for reading, surface in rows if surface in (None, self._corrected_text(reading))]
        return self._store.write(*statements, ("DELETE FROM corrections WHERE reading = ?", whole))

    def _corrected_text(self, reading: str) -> str:
        return "".join(surface for phrase in self.correction(reading) for _, surface in phrase)

    def reset(self) -> None:
        self._store.write(*((f"DELETE FROM {table}", [()]) for table in _TABLES))


def _is_alone(word: str, reading: str) -> bool:
    return reading.startswith(word) and reading[len(word) :] in _PARTICLES


class LearnedWords(WordSource):
    """Bonuses for the words that the user has chosen."""

    def __init__(self, store: Store, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._index = PrefixIndex(store, "preferences", "reading", "surface, previous, bonus", self._words)

    def _words(self, reading: str, rows: list[Any]) -> list[tuple[str, Word]]:
        return [
            (previous, word.retyped(reading, bonus))
            for surface, previous, bonus in rows
            for word in self._lexicon.spellings(reading, surface)
        ]

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        return cls(setup.options.get("store") or Store(store_path()), setup.lexicon)

    def find(self, reading: str) -> list[Placed]:
        return [
            Placed(start, start + len(word.reading), word)
            for start, words in self._index.find(reading)
            for previous, word in words
            if (
                _is_alone(word.reading, reading)
                if previous == _ALONE
                else reading.endswith(previous, 0, start)
            )
        ]
