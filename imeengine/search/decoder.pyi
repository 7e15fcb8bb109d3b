from collections.abc import Iterable, Sequence
from typing import Self

from imeengine.lexicon.word import Word
from imeengine.search.kernel import Kernel
from imeengine.search.lattice import Lattice
from imeengine.search.trellis import Trellis

class Decoder(Trellis):
    def __init__(
        self, lattice: Lattice, kernels: Iterable[tuple[Kernel, float]], records: bool = False
    ) -> None: ...
    def planned(
        self,
        context: Sequence[Word],
        width: int,
        margin: float,
        spare: int = 0,
        keep: int = -1,
        looks_ahead: bool = True,
    ) -> Self: ...
