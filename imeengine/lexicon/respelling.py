"""Finds the lexicon's readings in a text of which some letters may stand for others."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from imeengine.lexicon.entry_table import trie_key
from imeengine.lexicon.lexicon import Lexicon


class Replacement(NamedTuple):
    """What one letter of the text may stand for."""

    kana: str
    shown: str = ""
    """What a word's surface must then hold."""
    cost: int = 0
    """In the lexicon's units."""


class Respelt(NamedTuple):
    """A stretch that has the words of a reading other than its own."""

    start: int
    end: int
    reading: int
    """Its number in the lexicon."""
    cost: int
    shown: str


def respelt(
    lexicon: Lexicon, text: str, replacements: Mapping[int, Sequence[Replacement]], starts: Iterable[int]
) -> Iterator[Respelt]:
    """Walk the trie of readings from each start, down every branch that the replacements open."""
    trie = lexicon.reading_trie
    keys = [trie_key(letter) if "ぁ" <= letter <= "ゖ" or letter == "ー" else "" for letter in text]
    others = {at: [(trie_key(each.kana), each) for each in listed] for at, listed in replacements.items()}

    def goes_on(key: str) -> bool:
        return next(trie.iterkeys(key), None) is not None

    for start in starts:
        branches = [("", start, 0, "", False)]
        while branches:
            key, end, cost, shown, is_changed = branches.pop()
            if is_changed and (reading := trie.get(key)) is not None:
                yield Respelt(start, end, reading, cost, shown)
            if end < len(text) and keys[end] and goes_on(key + keys[end]):
                branches.append((key + keys[end], end + 1, cost, shown, is_changed))
            for letters, other in others.get(end, ()):
                if goes_on(key + letters):
                    branches.append((key + letters, end + 1, cost + other.cost, shown + other.shown, True))
