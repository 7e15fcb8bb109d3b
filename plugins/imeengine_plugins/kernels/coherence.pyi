from imeengine.search.kernel import Kernel

DIMENSIONS: int
WINDOW_WORDS: int
PAIR_LIMIT_NATS: float

class CoherenceKernel(Kernel):
    def __init__(self, rows: memoryview, vectors: memoryview, scales: memoryview) -> None: ...
