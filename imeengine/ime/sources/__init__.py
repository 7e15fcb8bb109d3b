"""Candidates that no lexicon could list. Each source is a function from a reading to (text, note) pairs."""

from collections.abc import Callable, Iterable

from imeengine.ime.sources.dates import dates
from imeengine.ime.sources.numbers import numbers
from imeengine.ime.sources.symbols import symbols

CandidateSource = Callable[[str], Iterable[tuple[str, str]]]
BUILT_IN: tuple[CandidateSource, ...] = (numbers, dates, symbols)
