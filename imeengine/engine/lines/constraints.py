"""What a caller may require of a conversion: boundaries, and fixed words."""

from collections.abc import Iterable
from itertools import pairwise

from imeengine.engine.lines.letters import Letters
from imeengine.errors import InputError
from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed

Fixed = tuple[int, int, str]
"""The start and end of a stretch of the input, and its surface."""


def fixed_words(lexicon: Lexicon, letters: Letters, fixed: Iterable[Fixed]) -> list[Placed]:
    stretches = sorted(
        (letters.position(start), letters.position(end), surface) for start, end, surface in fixed
    )
    if any(start >= end or not surface for start, end, surface in stretches):
        raise InputError("a fixed word needs a surface, and a start before its end")
    if any(before[1] > after[0] for before, after in pairwise(stretches)):
        raise InputError("fixed words must not overlap")
    return [
        Placed(start, end, word)
        for start, end, surface in stretches
        for word in lexicon.spellings(letters.reading[start:end], surface)
    ]
