from collections.abc import Iterable, Sequence

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.word import Word
from imeengine.search.kernel import Kernel

def likeliest_words(
    lexicon: Lexicon, kernel: Kernel, count: int, cost_share: float, dearest: int
) -> list[Word]: ...

class WordRanker:
    def __init__(self, kernel: Kernel, words: Sequence[Word], priors: Sequence[float]) -> None: ...
    def best(
        self, context: Sequence[Word], ranges: Iterable[tuple[int, int]], count: int, trust: float
    ) -> list[tuple[float, int]]: ...
