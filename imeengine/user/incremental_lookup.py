"""Keeps a source's words from key to key, so that a long input costs no more than a short one."""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable
from operator import attrgetter

from imeengine.lexicon.placed import Placed
from imeengine.text.prefixes import shared_length

_END = attrgetter("end")


class IncrementalLookup:
    """`find(reading, first_end)` gives at least the words that end there or later. Threads may share this."""

    def __init__(self, find: Callable[[str, int], Iterable[Placed]], lookahead: int, short: int = 0) -> None:
        """A word may depend on `lookahead` kana after it, and on all of an input of at most `short` kana."""
        self._find, self._lookahead, self._short = find, lookahead, short
        self._last: tuple[str, Hashable, list[Placed]] = "", None, []

    def __call__(self, reading: str, revision: Hashable) -> list[Placed]:
        if len(reading) <= self._short:
            return list(self._find(reading, 0))
        old, old_revision, placed = self._last
        same = shared_length(old, reading) if revision == old_revision else 0
        first_end = max(same - self._lookahead + 1, 0)
        fresh = sorted([item for item in self._find(reading, first_end) if item.end >= first_end], key=_END)
        placed = placed[: bisect_left(placed, first_end, key=_END)] + fresh
        self._last = reading, revision, placed
        return placed
