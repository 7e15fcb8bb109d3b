from imeengine.search.kernel import Kernel
from imeengine.search.lattice_kernel import LatticeKernel

def checked_score(value: object) -> float: ...

class PythonKernel(Kernel):
    def __init__(self, name: str, scorer: object, batched: bool) -> None: ...

class PythonLatticeKernel(LatticeKernel):
    def __init__(
        self, name: str, scorer: object, history: int, margin_share: float, has_endings: bool
    ) -> None: ...
