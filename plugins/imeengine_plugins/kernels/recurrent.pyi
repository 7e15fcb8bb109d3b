from collections.abc import Mapping

from imeengine.search.lattice_kernel import LatticeKernel

SIZE_STEP: int
LARGEST_SIZE: int
COLUMNS_A_GROUP: int

class Network:
    def __init__(
        self,
        arrays: Mapping[str, memoryview],
        words: memoryview,
        units: int,
        dimensions: int,
        most_bits: int,
    ) -> None: ...

class RecurrentKernel(LatticeKernel):
    def __init__(
        self,
        network: Network,
        history: int,
        margin_share: float,
        unigram_weight: float,
        word_cost: float,
        unknown_cost: float,
    ) -> None: ...
