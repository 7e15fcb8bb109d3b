"""Groups words into phrases (bunsetsu): a content word with its prefixes, suffixes and particles."""

from collections.abc import Iterable
from typing import NamedTuple

from imeengine.lexicon.word import Word


class Phrase(NamedTuple):
    words: tuple[Word, ...]
    note: str = ""
    """What the candidate window says about it."""
    learnable: bool = True

    @property
    def text(self) -> str:
        return "".join([word.surface for word in self.words])

    @property
    def reading(self) -> str:
        return "".join([word.reading for word in self.words])


def _joins(previous: Word, word: Word) -> bool:
    if "symbol" in (previous.role, word.role):
        return False
    if previous.role == "prefix" or word.role == "function":
        return True
    if word.role == "suffix":
        return previous.role != "function"
    return word.role == previous.role == "number"


def into_phrases(words: Iterable[Word]) -> list[Phrase]:
    groups: list[list[Word]] = []
    for word in words:
        if groups and _joins(groups[-1][-1], word):
            groups[-1].append(word)
        else:
            groups.append([word])
    return [Phrase(tuple(group)) for group in groups]


def words_of(phrases: Iterable[Phrase]) -> tuple[Word, ...]:
    return tuple(word for phrase in phrases for word in phrase.words)


def distinct(phrases: Iterable[Phrase]) -> list[Phrase]:
    """Keep the first phrase of each text."""
    firsts: dict[str, Phrase] = {}
    for phrase in phrases:
        firsts.setdefault(phrase.text, phrase)
    return list(firsts.values())
