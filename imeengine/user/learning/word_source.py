"""Brings learning into the search."""

from functools import lru_cache
from typing import Any, Self

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.placing import place_all
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import Setup
from imeengine.plugin_api.source_calls import OwnWordSource
from imeengine.user.incremental_lookup import IncrementalLookup
from imeengine.user.learning import corrections, history
from imeengine.user.person_names import NAME_LABELS, stand_ins
from imeengine.user.store.database import Store
from imeengine.user.store.location import store_path
from imeengine.user.store.prefix_index import PrefixIndex

_SMALLEST_BONUS = 0.4  # nats; smaller ones cost time and change nothing
_CLASSES_A_WORD = 6
Bonuses = dict[tuple[int, int, str], float]


class LearnedWords(OwnWordSource):
    """Bonuses for the words that the user has chosen, or often commits."""

    def __init__(self, store: Store, lexicon: Lexicon, history: bool = True) -> None:
        self._store = store
        self._lexicon = lexicon
        self._history = history
        self._words = lru_cache(maxsize=8192)(self._make_words)
        self._preferences = PrefixIndex(
            store, "preferences", "reading", "surface, previous, bonus", self._frames
        )
        self._ngrams: PrefixIndex[tuple[float, list[tuple[int, str, float]]]] = PrefixIndex(
            store, "ngrams", "kana", "split, surface, count, nats, recent, clock", self._habits
        )
        self._lookup = IncrementalLookup(self._find, corrections.KANA_AFTER)

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        store = setup.options.get("store") or Store(store_path())
        return cls(store, setup.lexicon, setup.options.get("history", True))

    def find(self, reading: str) -> list[Placed]:
        return self._lookup(reading, (self._preferences.refresh(), self._ngrams.refresh()))

    def _frames(self, reading: str, rows: list[Any]) -> tuple[corrections.Frames, list[Word]]:
        """Return the bonuses of a reading's surfaces, and the words that stand in for names."""
        frames: corrections.Frames = {}
        names = []
        for surface, frame, bonus in rows:
            if frame[:1] == corrections.NAME and frame[1:] in NAME_LABELS:
                names += stand_ins(self._lexicon, reading, surface, frame[1:], bonus)
            frames.setdefault(frame, []).append((surface, bonus))
        return frames, names

    def _find(self, reading: str, first_end: int) -> list[Placed]:
        placed: list[Placed] = []
        bonuses: Bonuses = {}
        for start, end, (_, gains) in self._ngrams.find(reading, first_end) if self._history else ():
            for split, surface, gain in gains:
                if gain > bonuses.get(key := (start + split, end, surface), 0):
                    bonuses[key] = gain
        for start, end, (frames, names) in self._preferences.find(reading, first_end):
            if names:
                placed += place_all(start, end, names)
            for surface, bonus in corrections.bonuses_at(frames, reading, start, end).items():
                key = start, end, surface
                bonuses[key] = bonuses.get(key, 0) + bonus
        for (start, end, surface), bonus in bonuses.items():
            if bonus >= _SMALLEST_BONUS:
                placed += place_all(start, end, self._words(reading[start:end], surface, bonus))
        return placed

    def _make_words(self, typed: str, surface: str, bonus: float) -> list[Word]:
        words = self._lexicon.spellings(typed, surface)
        return [
            word.retyped(typed, bonus) for word in (words if surface == typed else words[:_CLASSES_A_WORD])
        ]

    def _habits(self, kana: str, rows: list[Any]) -> tuple[float, list[tuple[int, str, float]]]:
        """Return how often the kana were a word, and (split, surface, bonus) of each that ends them."""
        total, times, gains = history.total_of(self._store), 0.0, []
        for split, surface, *rest in rows:
            counts = history.Counts(*rest)
            times += 0 if split else counts.times
            # A particle has many classes to place, and the model knows it well.
            is_particle = len(kana) - split == 1 and surface == kana[-1]
            if 0 <= split < len(kana) and counts.times > 0 and not is_particle:
                before = self._ngrams.known(kana[:split]) or (0, [])
                gains.append(
                    (split, surface, counts.bonus_after(before[0]) if split else counts.bonus(total))
                )
        return times, gains
