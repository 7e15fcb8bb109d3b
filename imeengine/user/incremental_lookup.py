"""Keeps a source's words from key to key, so that a long input costs no more than a short one."""

import os
from collections.abc import Callable, Hashable, Iterable

from imeengine.lexicon.placed import Placed

_LOOKAHEAD = 4  # kana after a word, on which its bonus may depend


class Growing:
    """`find(reading, first_end)` gives at least the words that end there or later. Threads may share this."""

    def __init__(self, find: Callable[[str, int], Iterable[Placed]], short: int = 0) -> None:
        """In an input of at most `short` kana, words may depend on all of it."""
        self._find, self._short = find, short
        self._last: tuple[str, Hashable, list[Placed]] = "", None, []

    def __call__(self, reading: str, revision: Hashable) -> list[Placed]:
        if len(reading) <= self._short:
            return list(self._find(reading, 0))
        old, old_revision, placed = self._last
        same = len(os.path.commonprefix([old, reading])) if revision == old_revision else 0  # noqa: RUF071
        first_end = max(same - _LOOKAHEAD, 0)
        placed = [item for item in placed if item.end < first_end]
        placed += (item for item in self._find(reading, first_end) if item.end >= first_end)
        self._last = reading, revision, placed
        return placed
