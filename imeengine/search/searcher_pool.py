"""Keeps searchers between searches."""

from collections.abc import Sequence

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.word import Word
from imeengine.model_files.manifest import Beam
from imeengine.search.kernel import Kernel
from imeengine.search.lattice_kernel import LatticeKernel
from imeengine.search.query import Query
from imeengine.search.rescoring import Path
from imeengine.search.searcher import Searcher

# Scratch memory that a longer line has grown is given back.
_REUSED_UP_TO_CHARACTERS = 5000
# A Python scorer's states are numbered as they come, and are forgotten only with their searcher.
_SEARCHES_WITH_ONE_TABLE = 200


class SearcherPool:
    """Lends each caller scratch memory of its own, which makes a model safe to share between threads."""

    def __init__(
        self,
        lexicon: Lexicon,
        kernels: Sequence[tuple[Kernel, float]],
        beam: Beam,
        lattice_kernels: Sequence[tuple[LatticeKernel, float]] = (),
    ) -> None:
        self._arguments = lexicon, kernels, beam, lattice_kernels
        self.reusable = not any(kernel.is_python for kernel, _ in kernels)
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

    def best_text(self, query: Query) -> str:
        searcher = self.take()
        text = searcher.best(query).text()
        self.give_back(searcher, query)
        return text

    def nbest(self, query: Query, n: int) -> list[Path]:
        searcher = self.take()
        paths = searcher.nbest(query, n)
        self.give_back(searcher, query)
        return paths

    def arcs_within(self, query: Query, margin: float) -> list[tuple[int, int, int, int, Word, float]]:
        """A wide lattice may leave much scratch memory behind, so its searcher is not used again."""
        return Searcher(*self._arguments).whole_within(query, margin).arcs_within(margin)

    def lattice_scores(
        self, paths: Sequence[Sequence[Word]], context: Sequence[Word]
    ) -> list[list[list[float]]]:
        """Return the lattice scorers' unweighted scores, as [scorer, path, word or end]."""
        searcher = self.take()
        searcher.rescoring.tidy()
        scores = searcher.rescoring.scores(paths, context)
        if sum(map(len, paths)) <= _REUSED_UP_TO_CHARACTERS:
            self._idle.append(searcher)
        return scores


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
