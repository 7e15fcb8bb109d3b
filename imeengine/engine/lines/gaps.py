"""Spaces are taken out of a line, as evidence of where words end, and are put back afterwards."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from imeengine.engine.phrases import text_position
from imeengine.lexicon.grammar import POOLED_TOKENS
from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.text import kana

_SPACE = POOLED_TOKENS.index("<space>")
_NOT_KANA = re.compile("[^ぁ-ゖー]+")  # a sign or a number parts phrases as well as a space does
_LONGEST_HEAD = 10  # kana of a compound before its first space
CROSSING_NATS = 1.0  # what a word pays to lie across a space


def gap_word(text: str) -> Word:
    return Word(text, text, "symbol", _SPACE)


def is_gap(word: Word) -> bool:
    """No scorer has seen such a word. A space that took part in the search has a cost."""
    return word.token == _SPACE and not word.cost


def compounds_across(lexicon: Lexicon, reading: str, gaps: Sequence[int]) -> Iterator[Placed]:
    """Yield the words that can be parted at the spaces inside them, as 東京都 can in とうきょう と.

    The language models know such a compound as one word, and would misjudge its parts.
    """
    is_gap = set(gaps)
    is_edge = {0, *gaps, len(reading), *(at for other in _NOT_KANA.finditer(reading) for at in other.span())}
    starts = (
        (start, gap)
        for last, gap in pairwise([0, *gaps])
        for start in range(max(last, gap - _LONGEST_HEAD), gap)
    )
    for start, gap in starts:
        for found in lexicon.prefixes(reading[start : start + lexicon.longest]):
            end = start + len(found)
            begins_with_particle = gap - start == 1 and len(found) > 3  # as について does
            if end > gap and (start in is_edge or end in is_edge or begins_with_particle):
                cuts = [cut for cut in range(gap - start, len(found)) if start + cut in is_gap]
                for word in lexicon.words(found):
                    if all(_parting(lexicon, word, cut) for cut in cuts):
                        yield Placed(start, end, word)


def _parting(lexicon: Lexicon, word: Word, cut: int) -> int:
    """Return where the surface parts if the reading does at `cut`, or 0 if neither side shows it."""
    surface, head, tail = word.surface, word.reading[:cut], word.reading[cut:]
    if len(surface) < 2:
        return 0
    folded = kana.fold(surface)
    if folded.startswith(head) and cut < len(surface):
        return cut
    if folded.endswith(tail) and len(tail) < len(surface):
        return len(surface) - len(tail)
    heads, tails = ({each.surface for each in lexicon.words(part)} for part in (head, tail))
    # 切 can be read きり too, but 切り and 取る are both words.
    sides_shown = {at: (surface[:at] in heads) + (surface[at:] in tails) for at in range(1, len(surface))}
    best = max(sides_shown, key=sides_shown.__getitem__)
    return best if sides_shown[best] else 0


def with_gaps_inside(lexicon: Lexicon, word: Word, gaps: Sequence[tuple[int, str]]) -> Word:
    """Each gap is a place in the word's reading, and its text."""
    surface, reading, limit = word.surface, word.reading, len(word.surface)
    for cut, text in reversed(gaps):
        limit = min(limit, _parting(lexicon, word, cut) or text_position([word], cut))
        surface, reading = surface[:limit] + text + surface[limit:], reading[:cut] + text + reading[cut:]
    return word.rewritten(surface).retyped(reading, word.bonus)
