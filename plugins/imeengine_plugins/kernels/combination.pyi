from collections.abc import Iterable

from imeengine.search.kernel import Kernel

class CombinedKernel(Kernel):
    def __init__(self, members: Iterable[tuple[Kernel, float]], mixes: bool, end_weight: float) -> None: ...
