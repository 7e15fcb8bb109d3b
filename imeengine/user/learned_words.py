"""Brings learning into the search."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, Self

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.plugin_api.kinds import Setup, WordSource
from imeengine.user import habits, preferences
from imeengine.user.growing import Growing
from imeengine.user.location import store_path
from imeengine.user.names import NAME_LABELS, stand_ins
from imeengine.user.prefix_index import PrefixIndex
from imeengine.user.store import Store

_SMALLEST_BONUS = 0.4  # nats; smaller ones cost time and change nothing
_CLASSES_A_WORD = 6
Bonuses = dict[tuple[int, int, str], float]


class LearnedWords(WordSource):
    """Bonuses for the words that the user has chosen, or often commits."""

    def __init__(self, store: Store, lexicon: Lexicon, history: bool = True) -> None:
        self._store = store
        self._lexicon = lexicon
        self._history = history
        self._spellings = lru_cache(maxsize=8192)(lexicon.spellings)
        self._preferences = PrefixIndex(
            store, "preferences", "reading", "surface, previous, bonus", self._frames
        )
        self._ngrams = PrefixIndex(
            store, "ngrams", "kana", "split, surface, count, nats, recent, clock", _counts
        )
        self._growing = Growing(self._find)

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        store = setup.options.get("store") or Store(store_path())
        return cls(store, setup.lexicon, setup.options.get("history", True))

    def find(self, reading: str) -> list[Placed]:
        return self._growing(reading, (self._preferences.refresh(), self._ngrams.refresh()))

    def _frames(self, reading: str, rows: list[Any]) -> tuple[dict[str, dict[str, float]], list[Word]]:
        """Return each surface's bonuses by frame, and the words that stand in for names."""
        frames: dict[str, dict[str, float]] = defaultdict(dict)
        names = []
        for surface, frame, bonus in rows:
            if frame[:1] == preferences.NAME and frame[1:] in NAME_LABELS:
                names += stand_ins(self._lexicon, reading, surface, frame[1:], bonus)
            frames[surface][frame] = bonus
        return frames, names

    def _find(self, reading: str, first_end: int) -> Iterator[Placed]:
        bonuses = self._habits(reading, first_end) if self._history else {}
        for start, end, (frames, names) in self._preferences.find(reading, first_end):
            yield from (Placed(start, end, word) for word in names)
            for surface, own in frames.items():
                key = start, end, surface
                bonuses[key] = bonuses.get(key, 0) + preferences.bonus_in(own, reading, start, end)
        for (start, end, surface), bonus in bonuses.items():
            if bonus >= _SMALLEST_BONUS:
                words = self._spellings(typed := reading[start:end], surface)
                for word in words if surface == typed else words[:_CLASSES_A_WORD]:
                    yield Placed(start, end, word.retyped(typed, bonus))

    def _habits(self, reading: str, first_end: int) -> Bonuses:
        bonuses: Bonuses = {}
        found = list(self._ngrams.find(reading, first_end))
        total = habits.total_of(self._store) if found else habits.Counts()
        for start, end, rows in found:
            for split, surface, counts in rows:
                if end - start - split == 1 and surface == reading[end - 1]:
                    continue  # a particle has many classes to place, and the model knows it well
                if split:
                    before = self._ngrams.known(reading[start : start + split]) or ()
                    bonus = counts.bonus_after(sum(other.times for at, _, other in before if not at))
                else:
                    bonus = counts.bonus(total)
                key = start + split, end, surface
                bonuses[key] = max(bonus, bonuses.get(key, 0))
        return bonuses


def _counts(kana: str, rows: list[Any]) -> list[tuple[int, str, habits.Counts]]:
    return [
        (split, surface, habits.Counts(*rest))
        for split, surface, *rest in rows
        if 0 <= split < len(kana) and rest[0] > 0
    ]
