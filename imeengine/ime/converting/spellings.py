"""Other ways to write the same words: 見頃 and 見ごろ, 猫たち and ネコ達."""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.word import Word

_SPELLINGS_A_WORD, _MOST = 3, 12
_LEAST_KANA = 2
_UNUSUAL_COST = 9000  # in the lexicon's units


def other_spellings(lexicon: Lexicon, words: Sequence[Word]) -> Iterator[tuple[Word, ...]]:
    """A suffix has spellings of its own, even where the lexicon has it only as part of a longer word."""
    parts = [part for word in words for part in _without_suffix(lexicon, word)]
    return islice(product(*(_spellings(lexicon, part) for part in parts)), 1, _MOST + 1)


def _without_suffix(lexicon: Lexicon, word: Word) -> tuple[Word, ...]:
    for cut in range(1, len(word.reading) - _LEAST_KANA + 1) if word.is_content else ():
        for suffix in lexicon.words(word.reading[cut:]):
            stem = word.surface.removesuffix(suffix.surface)
            if suffix.role == "suffix" and stem != word.surface:
                heads = [head for head in lexicon.words(word.reading[:cut]) if head.surface == stem]
                if heads and len(_spellings(lexicon, suffix)) > 1:
                    return heads[0], suffix
    return (word,)


def _spellings(lexicon: Lexicon, word: Word) -> list[Word]:
    """The word itself comes first, and then the commonest."""
    found = {word.surface: word}
    for other in lexicon.words(word.reading) if len(word.reading) >= _LEAST_KANA else ():
        if other.role == word.role and other.cost < _UNUSUAL_COST and lexicon.are_spellings(word, other):
            found.setdefault(other.surface, other)
    return list(found.values())[:_SPELLINGS_A_WORD]
