"""Keeps searchers between searches."""

from collections.abc import Sequence

from imeengine.lexicon.lexicon import Lexicon
from imeengine.model_files.manifest import Beam
from imeengine.search.kernel import Kernel
from imeengine.search.searcher import Query, Searcher

# Scratch memory that a longer line has grown is given back.
_REUSED_UP_TO_CHARACTERS = 5000


class SearcherPool:
    """Lends each caller scratch memory of its own, which makes a model safe to share between threads."""

    def __init__(self, lexicon: Lexicon, kernels: Sequence[tuple[Kernel, float]], beam: Beam) -> None:
        self._arguments = lexicon, kernels, beam
        # A Python scorer's table of states would grow for ever in a searcher that is kept.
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
