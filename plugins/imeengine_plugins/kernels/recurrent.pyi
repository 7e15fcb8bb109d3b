from collections.abc import Mapping

from imeengine.search.lattice_kernel import LatticeKernel
from imeengine_plugins.recurrent import Options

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
    def __init__(self, network: Network, options: Options) -> None: ...
