from collections.abc import Iterable, Sequence
from typing import Self

from imeengine.lexicon.word import Word
from imeengine.search.kernel import Kernel
from imeengine.search.trellis import Trellis

class SecondPass(Trellis):
    def __init__(self, first_pass: Trellis, kernels: Iterable[tuple[Kernel, float]]) -> None: ...
    def planned(self, context: Sequence[Word], width: int, margin: float, records: bool = False) -> Self: ...
