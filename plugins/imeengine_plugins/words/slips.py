"""Repairs slips in romaji by adding the words that were meant to the lattice, at a price."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import Self

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import Setup, WordSource
from imeengine.text.key_slips import MEANT, REPAIR, Repair, stray_repairs

_HABIT = re.compile(f"(?=({'|'.join(MEANT)}))")
# In nats. Lower, and 単位 (たんい) would too often become 単に.
_HABIT_PENALTY = 4.0
_STRAY_PENALTY = 20.0  # lower, and the x of x軸 would be taken for a slip
_REACH = 8  # kana that a word may have on either side of the slip
_WORDS_A_READING, _DEAREST_WORD = 12, 7000
_MOST_REPAIRS = 20_000  # a line, which bounds the time for text that is no Japanese at all


class SlipRepair(WordSource):
    """The words that were meant, where a key slipped or Hepburn spelling was typed."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._words = lru_cache(maxsize=8192)(self._make_words)
        self._around = lru_cache(maxsize=1024)(self._find_around)

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        return cls(setup.lexicon)

    def find(self, reading: str) -> Iterator[Placed]:
        best: dict[tuple[int, int, str], float] = {}
        for start, end, meant, nats in islice(_repairs(reading), _MOST_REPAIRS):
            before, after = reading[max(0, start - _REACH) : start], reading[end : end + _REACH]
            for first, last, found, share in self._around(before, end - start, meant, after):
                key = start + first, start + last, found
                best[key] = min(nats * share, best.get(key, nats * share))
        for (start, end, found), nats in best.items():
            if found != reading[start:end]:
                for word in self._words(found, reading[start:end], nats):
                    yield Placed(start, end, word, note=REPAIR)

    def _find_around(
        self, before: str, length: int, meant: str, after: str
    ) -> list[tuple[int, int, str, float]]:
        """Return (start, end, reading, share of the price) of words, with places counted from the slip."""
        text = before + meant + after
        last = len(before) + len(meant)

        def typed_at(position: int) -> int:
            """Words may meet inside what was meant, if there is a place for that inside what was typed."""
            position -= len(before)
            if 0 < position < len(meant):
                return min(position, length - 1)
            return position if position <= 0 else position - len(meant) + length

        found = []
        for start in range(last if length > 1 else len(before) + 1):
            for reading in self._lexicon.prefixes(text[start:]):
                end = start + len(reading)
                is_whole = start <= len(before) and end >= last
                if end > len(before) and typed_at(start) < typed_at(end) and (is_whole or length > 1):
                    found.append((typed_at(start), typed_at(end), reading, 1 if is_whole else 1.5))
        return found

    def _make_words(self, meant: str, typed: str, nats: float) -> list[Word]:
        words = self._lexicon.words(meant)[:_WORDS_A_READING]
        return [word.retyped(typed, -nats) for word in words if word.cost <= _DEAREST_WORD]


def _repairs(reading: str) -> Iterator[Repair]:
    for habit in _HABIT.finditer(reading):
        typed = habit[1]
        # A stray m is no Japanese at all, so its repair is free.
        nats = 0.0 if typed[0] == "m" else _HABIT_PENALTY
        yield Repair(habit.start(), habit.start() + len(typed), MEANT[typed], nats)
    for repair in stray_repairs(reading):
        yield repair._replace(nats=repair.nats + _STRAY_PENALTY)
