"""Words from outside the lexicon file, at their place in one input."""

from typing import NamedTuple

from imeengine.lexicon.word import Word


class Placed(NamedTuple):
    start: int
    end: int
    word: Word
    hides: bool = False
    """Take this surface out of the lattice here, instead of adding it."""
    note: str = ""
    """What the candidate window says about a phrase with this word."""
