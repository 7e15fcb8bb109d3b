"""What the engine knows about word classes, apart from which follows which."""

from typing import NamedTuple

COST_PER_NAT = 500
# Words that language models count as one token each. Their order is fixed by entry.pxd.
POOLED_TOKENS = (
    *("<unk>", "<s>", "</s>", "<katakana>", "<kana>", "<latin>", "<space>", "<symbol>"),
    *("<digits1>", "<digits2>", "<digits3>", "<digits4>"),
)
# The first three have the same numbers in every vocabulary.
UNKNOWN, START, END = range(3)
RESERVED_WORDS = POOLED_TOKENS[:3]
ROLES = ("content", "function", "prefix", "suffix", "number", "symbol")
NOUN = "名詞"


class Inflection(NamedTuple):
    """One form of a part of speech: the kana that follow the stem, and that form's class."""

    ending: str
    word_class: int


class Grammar(NamedTuple):
    roles: bytes
    """For each class, an index into ROLES."""
    parts_of_speech: dict[str, list[Inflection]]
    """The forms of each user dictionary label. The first is the dictionary form."""

    def word_class(self, part_of_speech: str) -> int:
        return self.parts_of_speech[part_of_speech][0].word_class

    def inflect(self, reading: str, surface: str, part_of_speech: str) -> list[tuple[str, str, int]]:
        """Return (reading, surface, class) for every form of a word given in its dictionary form."""
        forms = self.parts_of_speech.get(part_of_speech) or self.parts_of_speech[NOUN]
        ending = forms[0].ending
        if reading.endswith(ending) and surface.endswith(ending):  # else the word is given as its stem
            reading, surface = reading.removesuffix(ending), surface.removesuffix(ending)
        return [(reading + form.ending, surface + form.ending, form.word_class) for form in forms]
