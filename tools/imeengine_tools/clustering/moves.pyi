from scipy import sparse

from imeengine_tools.numpy_helpers import Array

DISCOUNT: float

class Exchanger:
    def __init__(
        self,
        background: sparse.csr_array,
        target: sparse.csr_array,
        repeated: sparse.csr_array,
        floor: float,
        classes: Array,
        count: int,
        homes: Array,
    ) -> None: ...
    def sweep(self) -> int: ...
