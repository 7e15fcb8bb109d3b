"""What a caller may require of a conversion: boundaries, and fixed words."""

from collections.abc import Iterable
from itertools import pairwise

from imeengine.errors import InputError
from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.search.searcher import Query
from imeengine.text import kana

Fixed = tuple[int, int, str]
"""The start and end of a stretch of the reading, and its surface."""


def constrained(
    query: Query, lexicon: Lexicon, typed: str, boundaries: Iterable[int], fixed: Iterable[Fixed]
) -> Query:
    """Positions count the characters of `typed`, which has more than the query if marks were separate."""
    reading = query.text

    def folded(position: int) -> int:
        if not 0 <= position <= len(typed):
            raise InputError(f"position {position} lies outside a reading of {len(typed)} characters")
        return position if len(typed) == len(reading) else len(kana.fold(typed[:position]))

    stretches = sorted((folded(start), folded(end), surface) for start, end, surface in fixed)
    if any(start >= end or not surface for start, end, surface in stretches):
        raise InputError("a fixed word needs a surface, and a start before its end")
    if any(before[1] > after[0] for before, after in pairwise(stretches)):
        raise InputError("fixed words must not overlap")
    pinned = [
        Placed(start, end, word)
        for start, end, surface in stretches
        for word in lexicon.spellings(reading[start:end], surface)
    ]
    return query._replace(boundaries=list(map(folded, boundaries)), fixed=pinned)
