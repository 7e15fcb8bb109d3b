"""Kansai and casual forms, which published text seldom has. Each is taught as a variant of a standard one."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from imeengine import Engine
from imeengine_tools.lexicon.source import Entry

_RARER_BY = 500  # a nat, in the lexicon's costs
_LONGEST_SENTENCE = 40  # characters; the rest of a sentence is only counted a second time


class CasualForm(NamedTuple):
    standard: str
    casual: str
    reading: str = ""
    """Given if the form is a new word, as 買うて is. てへん is made of known ones."""


def casual_entries(forms: Iterable[CasualForm], engine: Engine) -> Iterator[Entry]:
    """A new word joins its neighbours as the standard form does."""
    for standard, casual, reading in forms:
        if reading:
            words = engine.analyze(standard)
            cost = sum(word.cost for word in words) + _RARER_BY
            yield Entry(reading, casual, words[0].left, words[-1].right, cost)


def casual_sentences(forms: Sequence[CasualForm], sentences: Iterable[str], each: int) -> Iterator[str]:
    """Yield the first sentences that hold each standard form, with the casual one in its place."""
    left = dict.fromkeys(forms if each else (), each)
    for sentence in sentences:
        if not left:
            return
        for form in [
            form for form in left if form.standard in sentence and len(sentence) <= _LONGEST_SENTENCE
        ]:
            yield sentence.replace(form.standard, form.casual)
            left[form] -= 1
            if not left[form]:
                del left[form]
