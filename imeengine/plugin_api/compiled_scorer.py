"""The bases of scorers written in Cython. They are not public, since kernels are not."""

from collections.abc import Hashable, Sequence
from typing import ClassVar

from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import LatticeScorer, Scorer
from imeengine.search.kernel import Kernel
from imeengine.search.lattice_kernel import LatticeKernel


class CompiledScorer(Scorer):
    """A scorer whose work is done by a kernel, without the GIL."""

    needs_second_pass: ClassVar[bool] = False
    """Its kernel remembers too much for the first pass. A fast engine and prediction do without it."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel

    def start(self) -> Hashable:
        return self.kernel.first_state()

    def score(self, state: Hashable, word: Word) -> tuple[float, Hashable]:
        return self.kernel.step(state, word)

    def finish(self, state: Hashable) -> float:
        return self.kernel.last_score(state)


class CompiledLatticeScorer(LatticeScorer):
    """The search runs its kernel. The methods are for other callers, to whom a state is the words so far."""

    needs_second_pass: ClassVar[bool] = True

    def __init__(self, kernel: LatticeKernel) -> None:
        self.kernel, self.history = kernel, kernel.history

    def start(self) -> tuple[Word, ...]:
        return ()

    def scores(self, states: Sequence[tuple[Word, ...]], words: Sequence[Word]) -> list[float]:
        return [scores[-2] for scores in self.kernel.fork().score_paths(self.advance(states, words))]

    def advance(self, states: Sequence[tuple[Word, ...]], words: Sequence[Word]) -> list[tuple[Word, ...]]:
        return [(*state, word) for state, word in zip(states, words, strict=True)]
