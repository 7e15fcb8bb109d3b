"""The one place that decides what may be volunteered: offered before the user has typed all of it.

Suggestions, Tab's list and repairs of slips are volunteered. A conversion of what was typed is not.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from imeengine.lexicon.grammar import NOUN
from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.word import Word
from imeengine.user.learning.learning import Learning
from imeengine.user.learning.privacy import looks_secret

_TABLE = Path(__file__).with_name("never_suggested.txt")
_LONGEST_RUN = 4  # words of the lexicon that one word of the table may be split into
# Shorter runs of kana are words by chance: イエロー is not イ, エロ and ー.
_KANA_OF_A_PART = 3
_HIRAGANA, _KATAKANA = re.compile("[ぁ-ゖ]+"), re.compile("[ァ-ヺー]+")


def _table_words(lexicon: Lexicon) -> Iterator[str]:
    for line in _TABLE.read_text(encoding="utf-8").splitlines():
        label, _, words = line.partition("#")[0].rpartition(":")
        for word in words.split():
            forms = lexicon.grammar.inflect(word, word, label or NOUN)
            yield from (surface for _, surface, _ in forms)


class Volunteering:
    """`own_words` extend the table. With `learning`, a word that the user has committed is allowed again."""

    def __init__(self, lexicon: Lexicon, own_words: Iterable[str], learning: Learning | None) -> None:
        self._lexicon = lexicon
        self._learning = learning
        self._listed = frozenset((*_table_words(lexicon), *own_words))
        self._holds_listed = lru_cache(maxsize=8192)(self._is_listed_or_its_compound)
        self._looks_secret = lru_cache(maxsize=8192)(looks_secret)

    def allows(self, words: Sequence[Word]) -> bool:
        """Whether words that come from the model or from a dictionary may be volunteered."""
        return all(map(self._was_committed, self._listed_among(words)))

    def allows_from_history(self, reading: str, text: str) -> bool:
        """The user has committed it, so it cannot offend. But an older store may hold secrets."""
        return not (self._looks_secret(reading) or self._looks_secret(text))

    def _listed_among(self, words: Sequence[Word]) -> Iterator[Word]:
        for first, word in enumerate(words):
            if self._holds_listed(text := word.surface):
                yield word
            for last in range(first + 1, min(first + _LONGEST_RUN, len(words))):
                # Kana words meet by chance, as し and ね do in 難しいしね.
                if (text := text + words[last].surface) in self._listed and not _HIRAGANA.fullmatch(text):
                    yield from (part for part in words[first : last + 1] if part.is_content)

    def _is_listed_or_its_compound(self, surface: str) -> bool:
        """The lexicon has 児童ポルノ as one word. But the グ of グレイプ is no part of a compound."""
        return surface in self._listed or any(
            surface[start:end] in self._listed
            and not _HIRAGANA.fullmatch(surface[start:end])
            and self._is_part(surface[:start], surface[start:end])
            and self._is_part(surface[end:], surface[start:end])
            for start in range(len(surface) - 1)
            for end in range(start + 2, len(surface) + 1)
        )

    def _is_part(self, rest: str, listed: str) -> bool:
        if _KATAKANA.fullmatch(rest + listed):  # no change of script shows where one word ends
            is_long_enough = min(len(rest), len(listed)) >= _KANA_OF_A_PART
            return not rest or (is_long_enough and bool(self._lexicon.token(rest)))
        return not rest or bool(self._lexicon.token(rest))

    def _was_committed(self, word: Word) -> bool:
        return self._learning is not None and self._learning.has_committed(word.reading, word.surface)
