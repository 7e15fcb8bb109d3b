"""Groups words into phrases (bunsetsu): a content word with its prefixes, suffixes and particles."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.placing import noted
from imeengine.lexicon.word import Word
from imeengine.text.key_slips import REPAIR, has_strays
from imeengine.text.prefixes import shared_length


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


def literal(lexicon: Lexicon, reading: str, text: str, note: str = "", learnable: bool = True) -> Phrase:
    """Make a phrase of any text."""
    return Phrase((lexicon.spellings(reading, text)[0],), note, learnable)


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


def around(words: Iterable[Word], kept: Mapping[int, Phrase]) -> list[Phrase]:
    """Group words into phrases, but use those of `kept` where they start."""
    if not kept:
        return into_phrases(words)
    phrases: list[Phrase] = []
    free: list[Word] = []
    position = covered = 0
    for word in words:
        if position in kept:
            phrases += [*into_phrases(free), kept[position]]
            free, covered = [], position + len(kept[position].reading)
        elif position >= covered:
            free.append(word)
        position += len(word.reading)
    return phrases + into_phrases(free)


def with_notes(phrases: Iterable[Phrase], placed: Iterable[Placed]) -> list[Phrase]:
    """Give phrases the notes of their placed words. Stray letters make no reading worth learning."""
    if not (notes := {item.word: item.note for item in noted(placed)}):
        return list(phrases)
    annotated = []
    for phrase in phrases:
        if note := next((notes[word] for word in phrase.words if word in notes), ""):
            is_junk = note == REPAIR and has_strays(phrase.reading)
            phrase = Phrase(phrase.words, phrase.note or note, phrase.learnable and not is_junk)
        annotated.append(phrase)
    return annotated


def placed(words: Iterable[Word], start: int = 0) -> Iterator[Placed]:
    for word in words:
        yield Placed(start, start := start + len(word.reading), word)


def words_of(phrases: Iterable[Phrase]) -> tuple[Word, ...]:
    return tuple([word for phrase in phrases for word in phrase.words])


def distinct(phrases: Iterable[Phrase]) -> list[Phrase]:
    """Keep the first phrase of each text."""
    firsts: dict[str, Phrase] = {}
    for phrase in phrases:
        firsts.setdefault(phrase.text, phrase)
    return list(firsts.values())


def text_position(words: Iterable[Word], position: int) -> int:
    """Return where a position in the reading falls in the text. Inside kanji it is a guess."""
    done = 0
    for word in words:
        reading, surface = word.reading, word.surface
        if position < len(reading):
            ending = shared_length(reading[::-1], surface[::-1])
            if len(reading) - position <= ending:
                return done + len(surface) - (len(reading) - position)
            return done + round(position * (len(surface) - ending) / (len(reading) - ending))
        position, done = position - len(reading), done + len(surface)
    return done
