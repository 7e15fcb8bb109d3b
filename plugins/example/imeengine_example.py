"""A plugin of each kind, as an outside package adds them. The entry points are in pyproject.toml."""

import re
from collections.abc import Iterator, Sequence

from imeengine import Candidate, CandidateSource, Placed, Reranker, Scorer, Word, WordSource

# Words that style guides for manuals write in kana.
_IN_KANA = frozenset(("全て", "更に", "既に", "様々", "色々", "及び", "下さい", "出来る", "沢山", "予め"))


class PlainKana(Scorer):
    """Prefers すべて to 全て, and so on."""

    def score(self, state: None, word: Word) -> tuple[float, None]:
        return (-12.0 if word.surface in _IN_KANA else 0.0), None


class OneSpelling(Reranker):
    """Prefers to spell a word as the text before it does."""

    depth = 20

    def rerank(self, candidates: Sequence[Candidate], context: Sequence[Word]) -> list[float]:
        used = {word.surface for word in context if word.is_content}
        return [4.0 * sum(word.surface in used for word in candidate.words) for candidate in candidates]


class Units(WordSource):
    """Writes a unit as its symbol after digits: 5きろめーとる is 5km."""

    _SYMBOLS = (("きろめーとる", "km"), ("きろぐらむ", "kg"), ("みりりっとる", "mL"), ("ぎがばいと", "GB"))

    def find(self, reading: str) -> Iterator[Placed]:
        for name, symbol in self._SYMBOLS:
            for match in re.finditer(f"(?<=[0-9]){name}", reading):
                yield Placed(*match.span(), Word(symbol, name, bonus=30.0))


class Hexadecimal(CandidateSource):
    """Offers 0xFF for 255."""

    def candidates(self, reading: str) -> Iterator[tuple[str, str]]:
        if re.fullmatch("[0-9]{1,30}", reading):
            yield f"0x{int(reading):X}", "hexadecimal"
