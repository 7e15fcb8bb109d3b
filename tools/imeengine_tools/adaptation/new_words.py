"""Finds the words of a user's text that the lexicon could never produce."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from rapidfuzz.distance import Levenshtein

from imeengine.engine.model import Model
from imeengine.files.tables import Pair
from imeengine.lexicon.grammar import NOUN
from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.word_list import ListedWord
from imeengine.text.escaping import has_controls
from imeengine_tools.corpus.pairs import texts
from imeengine_tools.lexicon.discovery import cost_of_count, new_katakana

_LONGEST_READING = 24
_HIRAGANA = re.compile("[ぁ-ゖー]+")
_KANJI = re.compile("[々\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]+")


def new_words(model: Model, pairs: Sequence[Pair]) -> list[ListedWord]:
    """Katakana words give their own reading. Any other needs a pair that tells it."""
    told = Counter(spelling for pair in pairs for spelling in _misread(model, pair))
    return new_katakana(model, texts(pairs), min_count=1) + [
        ListedWord(reading, surface, NOUN, cost_of_count(count))
        for (reading, surface), count in sorted(told.items())
        if len(reading) <= _LONGEST_READING
        and _HIRAGANA.fullmatch(reading)
        and not (has_controls(surface) or _can_spell(model.lexicon, reading, surface))
    ]


def _misread(model: Model, pair: Pair) -> Iterator[tuple[str, str]]:
    """Yield (reading, surface) for each stretch whose given reading is not the derived one."""
    words = model.analyzer.words(pair.references[0])
    derived = "".join(word.reading for word in words)
    if derived == pair.reading or not words:
        return
    given_at: dict[int, int] = {}
    for old, new, size in map(tuple, Levenshtein.opcodes(derived, pair.reading).as_matching_blocks()):
        given_at |= {old + step: new + step for step in range(size + 1)}
    starts = list(accumulate((len(word.reading) for word in words), initial=0))
    # Readings of single kanji agree by chance, so a run of them is kept whole: it is often one name.
    is_sure = [
        not _KANJI.fullmatch(word.surface)
        or (
            len(word.surface) > 1
            and start in given_at
            and pair.reading.startswith(word.reading, given_at[start])
        )
        for word, start in zip(words, starts, strict=False)
    ]
    cuts = [
        (index, given_at[starts[index]])
        for index in range(1, len(words))
        if starts[index] in given_at and (is_sure[index - 1] or is_sure[index])
    ]
    for (first, start), (last, end) in pairwise([(0, 0), *cuts, (len(words), len(pair.reading))]):
        if pair.reading[start:end] != derived[starts[first] : starts[last]]:
            yield pair.reading[start:end], "".join(word.surface for word in words[first:last])


def _can_spell(lexicon: Lexicon, reading: str, surface: str) -> bool:
    reached: list[set[int]] = [{0}, *(set() for _ in reading)]  # by kana read, the characters written
    for start in range(len(reading)):
        for end in range(start + 1, len(reading) + 1 if reached[start] else 0):
            surfaces = {reading[start:end], *(word.surface for word in lexicon.words(reading[start:end]))}
            reached[end] |= {
                at + len(part) for at in reached[start] for part in surfaces if surface.startswith(part, at)
            }
    return len(surface) in reached[-1]
