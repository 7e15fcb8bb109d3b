"""Repairs the usual romaji slips by adding the words that were meant to the lattice, at a price."""

import re
from typing import Self

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.plugin_api.kinds import Setup, WordSource
from imeengine.text.misspellings import MEANT

_SLIP = re.compile(f"(?=({'|'.join(MEANT)}))")
# In nats. Lower, and 単位 (たんい) would too often become 単に.
_PENALTY = 4.0
_REACH = 8  # kana that a word may have before the slip
_WORDS_A_READING = 12


class SlipRepair(WordSource):
    """The words that were meant by the usual slips in romaji."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        return cls(setup.lexicon)

    def find(self, reading: str) -> list[Placed]:
        placed = []
        for slip in _SLIP.finditer(reading):
            at, typed = slip.start(), slip[1]
            meant = MEANT[typed]
            after = reading[at + len(typed) : at + len(typed) + _REACH]
            # A stray m is no Japanese at all, so its repair is free.
            penalty = 0.0 if typed[0] == "m" else _PENALTY
            for start in range(max(0, at - _REACH), at + 1):
                head = reading[start:at] + meant
                for found in self._lexicon.prefixes(head + after):
                    if len(found) >= len(head):
                        end = at + len(typed) + len(found) - len(head)
                    elif len(found) == len(head) - 1 and typed[1] == meant[1:] and start < at:
                        end = at + 1  # the word ends at the repaired ん
                    else:
                        continue
                    placed += self._words(found, reading[start:end], start, penalty)
            # さんお: the ん ends one word, and the next begins with the kana that lost its n.
            if typed[0] == "ん" and len(meant) > 1:
                for found in self._lexicon.prefixes(meant[1:] + after):
                    if len(found) >= len(meant) - 1:
                        end = at + len(typed) + len(found) - len(meant) + 1
                        placed += self._words(found, reading[at + 1 : end], at + 1, 2 * penalty)
        return placed

    def _words(self, meant: str, typed: str, start: int, penalty: float) -> list[Placed]:
        return [
            Placed(start, start + len(typed), word.retyped(typed, -penalty))
            for word in self._lexicon.words(meant)[:_WORDS_A_READING]
        ]
