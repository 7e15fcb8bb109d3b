from collections.abc import Sequence

from imeengine.lexicon.word import Word

class LatticeKernel:
    history: int
    margin_share: float
    is_python: bool
    def fork(self) -> LatticeKernel: ...
    def tidy(self, goes_on: bool = False) -> None: ...
    def score_paths(
        self, paths: Sequence[Sequence[Word]], context: Sequence[Word] = ()
    ) -> list[list[float]]: ...
