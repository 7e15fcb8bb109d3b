from imeengine.search.kernel import Kernel

CONNECTION_STEP: int

class ConnectionKernel(Kernel):
    def __init__(self, costs: memoryview, classes: int, word_weight: float, end_weight: float) -> None: ...

class CountKernel(Kernel): ...
