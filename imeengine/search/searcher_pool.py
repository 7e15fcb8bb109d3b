"""Keeps searchers between searches."""

from collections.abc import Sequence

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.word import Word
from imeengine.model_files.manifest import Beam
from imeengine.search.kernel import Kernel
from imeengine.search.searcher import Query, Searcher

# Scratch memory that a longer line has grown is given back.
_REUSED_UP_TO_CHARACTERS = 5000
# A Python scorer's states are numbered as they come, and are forgotten only with their searcher.
_SEARCHES_WITH_ONE_TABLE = 200


class SearcherPool:
    """Lends each caller scratch memory of its own, which makes a model safe to share between threads."""

    def __init__(self, lexicon: Lexicon, kernels: Sequence[tuple[Kernel, float]], beam: Beam) -> None:
        self._arguments = lexicon, kernels, beam
        self.reusable = not any(kernel.prepares for kernel, _ in kernels)
        self._idle: list[Searcher] = []

    def take(self) -> Searcher:
        try:
            return self._idle.pop()
        except IndexError:
            return Searcher(*self._arguments)

    def give_back(self, searcher: Searcher, query: Query) -> None:
        if self.reusable and len(query.text) <= _REUSED_UP_TO_CHARACTERS:
            self._idle.append(searcher)

    def best_words(self, query: Query) -> tuple[Word, ...]:
        searcher = self.take()
        words = searcher.best(query).words()
        self.give_back(searcher, query)
        return words


class LiveSearch:
    """Searches input as it is typed, keeping what each key leaves unchanged. For one thread."""

    def __init__(self, pool: SearcherPool) -> None:
        self._pool = pool
        self._searcher = pool.take()
        self._searches = 0

    def __call__(self, query: Query) -> tuple[Word, ...]:
        self._searches += 1
        if not self._pool.reusable and self._searches % _SEARCHES_WITH_ONE_TABLE == 0:
            self._searcher = self._pool.take()
        return self._searcher.resume(query).words()
