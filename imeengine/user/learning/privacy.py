"""The one place that decides what may be learnt.

A commit is learnt word by word, so the words that make up a secret are left out and the rest still teach.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import accumulate

from imeengine.lexicon.word import Word


class Privacy(IntEnum):
    """How much of what is typed in a field must stay out of the store. A larger value is stricter."""

    ORDINARY = 0
    """Only what looks like a secret."""
    JAPANESE_ONLY = 1
    """Also all Latin text and digits. A terminal or a field for numbers cannot mark its passwords."""
    PRIVATE = 2
    """Everything."""


_KANJI_DIGITS = "〇一二三四五六七八九"
# Four digits or more, even in groups: 7351, 090-123-456, 七三五一. In kana mode, - . , and / give ー。、・
_LONG_NUMBER = re.compile(rf"\d(?:[-ー−‐ .。,、/・]?\d){{3,}}|[{_KANJI_DIGITS}]{{4,}}")
_ASCII_RUN = re.compile("[!-~]+")
_LETTER = re.compile("[A-Za-z]")


def _secret_spans(text: str, privacy: Privacy) -> Iterator[tuple[int, int]]:
    """`text` must be in NFKC, so that every width of a digit or a letter is ASCII."""
    yield from (number.span() for number in _LONG_NUMBER.finditer(text))
    for run in _ASCII_RUN.finditer(text):
        mixes_letters_with_others = _LETTER.search(run[0]) and not run[0].isalpha()
        if mixes_letters_with_others or privacy is Privacy.JAPANESE_ONLY:
            yield run.span()


def looks_secret(text: str) -> bool:
    """Whether a text holds what could be a card number, a PIN or a password."""
    return any(_secret_spans(unicodedata.normalize("NFKC", text), Privacy.ORDINARY))


def secret_words(words: Sequence[Word], privacy: Privacy) -> set[Word]:
    """Return the words that must not be stored, as they are typed or as they are written.

    A secret may lie across several words: Kuma9931zz is three.
    """
    if privacy is Privacy.PRIVATE:
        return set(words)
    secret: set[Word] = set()
    for texts in ([word.reading for word in words], [word.surface for word in words]):
        texts = [unicodedata.normalize("NFKC", text) for text in texts]
        ends = list(accumulate(map(len, texts)))
        for first, last in _secret_spans("".join(texts), privacy):
            places = zip(words, [0, *ends], ends, strict=False)
            secret.update(word for word, start, end in places if start < last and first < end)
    return secret
