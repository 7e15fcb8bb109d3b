"""The chance that a conversion is right, spelling aside, from how close its rivals come.

Errors are taken to strike independently. Each rival that the search found is a hazard that falls with its
distance below the best, and each word is a small one, for the right word that the search never saw. A line
is right with the chance exp(-hazard). docs/files.md says how the constants were fitted.
"""

import math
import operator
import re
from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from imeengine.engine.conversion import nbest
from imeengine.engine.model import Model
from imeengine.lexicon.grammar import COST_PER_NAT, POOLED_TOKENS
from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import Candidate
from imeengine.search.query import Query

_LISTED = 24
_LONGEST_PIECE = 90  # kana. A longer line's list would be full of combinations of a few doubts
_GUESSES = {POOLED_TOKENS.index(name) for name in ("<katakana>", "<kana>")}
_KANJI = re.compile("[一-鿿]")


class Difference(IntEnum):
    SPELLING = 0
    """The lexicon knows the two as one word."""
    SCRIPT = 1
    """One has kana where the other has kanji, which may or may not be the same word."""
    WORD = 2


class Rival(NamedTuple):
    """Other words for a stretch of the reading."""

    start: int
    end: int
    words: tuple[Word, ...]
    loss: float
    """Nats below the conversion."""
    difference: Difference


class Calibration(NamedTuple):
    temperature: float
    """A rival's hazard falls by a factor of e with so many nats."""
    tied: tuple[float, ...]
    """The hazard of a rival with an equal score, for each Difference."""
    word: tuple[float, ...]
    """The log of a word's own hazard is these times its `own_hazard_traits`."""

    def of_rival(self, rival: Rival) -> float:
        """Above the conversion, a rival's hazard grows only as the log of its odds does."""
        lead = -rival.loss / self.temperature
        return self.tied[rival.difference] * (math.exp(lead) if lead < 0 else 1 + lead)

    def of_word(self, word: Word) -> float:
        traits = own_hazard_traits(word)
        return math.exp(sum(map(operator.mul, self.word, traits))) if traits else 0.0


WITH_SECOND_PASS = Calibration(3.47, (0.001, 0.43, 0.58), (-13.6, 3.88, 0.4, 1.19, -2.52, -6.49))
FIRST_PASS_ALONE = Calibration(3.3, (0.003, 0.54, 0.58), (-5.36, -2.05, 0.269, 1.35, -1.19, 1.66))


def calibration_of(model: Model) -> Calibration:
    return WITH_SECOND_PASS if model.has_second_pass else FIRST_PASS_ALONE


def own_hazard_traits(word: Word) -> tuple[float, ...]:
    """A word that only passed through has none."""
    if word.reading == word.surface and not "ぁ" <= word.reading[0] <= "ゖ":
        return ()
    is_guess, is_katakana = word.token in _GUESSES, "ァ" <= word.surface[0] <= "ヺ"
    is_lone_kanji = len(word.surface) == 1 and word.surface != word.reading
    return (
        1.0,
        word.role != "function",
        min(word.cost / COST_PER_NAT, 20),
        is_guess,
        is_katakana,
        is_lone_kanji,
    )


def find_rivals(model: Model, query: Query, candidates: Sequence[Candidate]) -> list[list[Rival]]:
    """Return the rivals of each candidate of a query."""
    if len(query.text) <= _LONGEST_PIECE:
        others = _listed(model, query)
        return [_rivals(model.lexicon, candidate.words, others, 0) for candidate in candidates]
    return [list(_rivals_by_piece(model, query, candidate.words)) for candidate in candidates]


def _listed(model: Model, query: Query) -> list[Candidate]:
    """A slow reranker's choice is judged by the search's list, where it may stand second or third."""
    return nbest(
        model.for_typing(at_space=False) if model.slow_rerankers else model,
        query._replace(fills_list=False),
        _LISTED,
    )


def _rivals_by_piece(model: Model, query: Query, words: tuple[Word, ...]) -> Iterator[Rival]:
    positions = [0, *accumulate(len(word.reading) for word in words)]
    cuts = [0]
    while cuts[-1] < len(words):
        cuts.append(_end_of_piece(words, positions, cuts[-1]))
    pieces = query.cut_at([positions[cut] for cut in cuts])
    for (first, last), piece in zip(pairwise(cuts), pieces, strict=True):
        context = (*query.context, *words[max(0, first - 30) : first])
        others = _listed(model, piece._replace(context=context))
        yield from _rivals(model.lexicon, words[first:last], others, positions[first])


def _end_of_piece(words: Sequence[Word], positions: Sequence[int], first: int) -> int:
    """A piece ends after a sign if it can, or else after a particle, so that little context is lost."""
    last = first + 1
    while last < len(words) and positions[last + 1] - positions[first] <= _LONGEST_PIECE:
        last += 1
    if last == len(words):
        return last

    def fitness(cut: int) -> tuple[bool, bool, int]:
        return words[cut - 1].role == "symbol", words[cut - 1].role == "function" != words[cut].role, cut

    return max(range((first + last + 1) // 2, last + 1), key=fitness)


def _rivals(
    lexicon: Lexicon, chosen: Sequence[Word], others: Sequence[Candidate], offset: int
) -> list[Rival]:
    """Each rival counts once, at the score of the best candidate that has it."""
    text = "".join([word.surface for word in chosen])
    score = next((other.score for other in others if other.text == text), others[0].score)
    found: dict[tuple[object, ...], Rival] = {}
    for other in others:
        for start, end, words, difference in _differences(lexicon, chosen, other.words):
            key = start, end, "".join([word.surface for word in words])
            found.setdefault(key, Rival(offset + start, offset + end, words, score - other.score, difference))
    return list(found.values())


def _differences(
    lexicon: Lexicon, own: Sequence[Word], other: Sequence[Word]
) -> Iterator[tuple[int, int, tuple[Word, ...], Difference]]:
    """Cut both where both have a boundary. Neighbouring stretches with other words are one difference."""
    indexes = [
        {end: count for count, end in enumerate(accumulate((len(word.reading) for word in words), initial=0))}
        for words in (own, other)
    ]
    stretches = []
    for start, end in pairwise(sorted(indexes[0].keys() & indexes[1].keys())):
        ours, theirs = own[indexes[0][start] : indexes[0][end]], other[indexes[1][start] : indexes[1][end]]
        stretches.append((start, end, theirs, _difference(lexicon, ours, theirs)))
    for is_other_word, group in groupby(stretches, lambda stretch: bool(stretch[3])):
        run = list(group)
        if is_other_word:
            words = tuple(word for stretch in run for word in stretch[2])
            yield run[0][0], run[-1][1], words, max(stretch[3] or Difference.SPELLING for stretch in run)
        else:
            yield from (
                (start, end, tuple(words), kind) for start, end, words, kind in run if kind is not None
            )


def _difference(lexicon: Lexicon, ours: Sequence[Word], theirs: Sequence[Word]) -> Difference | None:
    one, other = "".join([word.surface for word in ours]), "".join([word.surface for word in theirs])
    if one == other:
        return None
    if list(map(lexicon.spelling_key, ours)) == list(map(lexicon.spelling_key, theirs)):
        return Difference.SPELLING
    fewer, more = sorted((set(_KANJI.findall(text)) for text in (one, other)), key=len)
    return Difference.SCRIPT if fewer <= more else Difference.WORD
