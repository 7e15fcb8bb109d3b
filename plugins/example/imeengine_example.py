"""A scorer and a reranker, as an outside package adds them. The entry points are in pyproject.toml."""

from collections.abc import Sequence

from imeengine import Candidate, Reranker, Scorer, Word

# Words that style guides for manuals write in kana.
_IN_KANA = frozenset(("全て", "更に", "既に", "様々", "色々", "及び", "下さい", "出来る", "沢山", "予め"))


class PlainKana(Scorer):
    """Prefers すべて to 全て, and so on."""

    def score(self, state: None, word: Word) -> tuple[float, None]:
        return (-8.0 if word.surface in _IN_KANA else 0.0), None


class OneSpelling(Reranker):
    """Prefers to spell a word as the text before it does."""

    depth = 20

    def rerank(self, candidates: Sequence[Candidate], context: Sequence[Word]) -> list[float]:
        used = {word.surface for word in context if word.is_content}
        return [4.0 * sum(word.surface in used for word in candidate.words) for candidate in candidates]
