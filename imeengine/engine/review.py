"""A conversion for proofreading: where each word came from, how sure it is, and what else it could be."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from imeengine.engine.confidence import Rival, calibration_of, find_rivals
from imeengine.engine.lines.line import Line
from imeengine.engine.model import Model
from imeengine.plugin_api.bases import Candidate


class ReviewedWord(NamedTuple):
    surface: str
    reading: str
    start: int
    end: int
    """With `start`, its place in the input as that was given."""
    confidence: float


class Alternative(NamedTuple):
    first: int
    last: int
    """It would take the place of `words[first:last]`."""
    text: str
    hazard: float
    """What it takes off the log of the confidence."""


class Review(NamedTuple):
    """A confidence is the chance of being right, spelling aside."""

    text: str
    confidence: float
    words: tuple[ReviewedWord, ...]
    alternatives: tuple[Alternative, ...]
    """The closest rivals come first."""


def reviews(model: Model, line: Line, candidates: Sequence[Candidate]) -> list[Review]:
    """`candidates` are as the search gave them."""
    found = find_rivals(model, line.query, candidates)
    return [_review(model, line, *pair) for pair in zip(candidates, found, strict=True)]


def _review(model: Model, line: Line, candidate: Candidate, rivals: Sequence[Rival]) -> Review:
    calibration, located = calibration_of(model), line.located(candidate.words)
    ends = list(accumulate(len(word.reading) for word in candidate.words))
    places = [place for place, item in enumerate(located) if item.number is not None]
    hazards = list(map(calibration.of_word, candidate.words))
    total, alternatives = sum(hazards), []
    for rival in sorted(rivals, key=lambda rival: rival.loss):
        first, last = bisect_right(ends, rival.start), bisect_left(ends, rival.end)
        total += (hazard := calibration.of_rival(rival))
        hazards[first : last + 1] = [each + hazard for each in hazards[first : last + 1]]
        alternatives.append(Alternative(places[first], places[last] + 1, _text(line, rival), hazard))
    words = tuple(
        ReviewedWord(
            word.surface, word.reading, start, end, 1.0 if number is None else math.exp(-hazards[number])
        )
        for word, start, end, number in located
    )
    return Review("".join([word.surface for word in words]), math.exp(-total), words, tuple(alternatives))


def _text(line: Line, rival: Rival) -> str:
    """The gaps inside a rival are part of it, and those at its ends are not."""
    located = line.located(rival.words, rival.start)
    inside = located[located[0].number is None : len(located) - (located[-1].number is None)]
    return "".join([item.word.surface for item in inside])
