"""English words, for telling Latin text from romaji and for spelling loanwords."""

from bisect import bisect_left
from functools import cache

from imeengine.lexicon.shipped_tables import shipped_table


class English:
    def __init__(self, readings: dict[str, list[str]]) -> None:
        self._lower = sorted(map(str.lower, readings))
        self._cased = sorted(word for word in readings if word[1:] != word[1:].lower() and not word.isupper())
        self._spellings: dict[str, list[str]] = {}
        for spelling in sorted(readings, key=str.swapcase):
            for reading in readings[spelling]:
                self._spellings.setdefault(reading, []).append(spelling)

    def __contains__(self, word: str) -> bool:
        return self._next(word.lower()) == word.lower()

    def has_prefix(self, start: str) -> bool:
        return self._next(start.lower()).startswith(start.lower())

    def _next(self, start: str) -> str:
        return "".join(self._lower[(at := bisect_left(self._lower, start)) : at + 1])

    def cased_beginning(self, start: str) -> list[str]:
        """Return the words that begin so and have a capital inside, as iPhone has; the longest first."""
        found = self._cased[bisect_left(self._cased, start) : bisect_left(self._cased, start + "~")]
        return sorted(found, key=len, reverse=True)

    def spellings(self, reading: str) -> list[str]:
        """コンピュータ is コンピューター too."""
        return self._spellings.get(reading) or self._spellings.get(reading + "ー", [])


@cache
def english() -> English:
    return English(shipped_table("english"))
