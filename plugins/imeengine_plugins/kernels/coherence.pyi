from imeengine.search.kernel import Kernel

DIMENSIONS: int
WINDOW_WORDS: int
MOST_FOR_A_PAIR: float

class CoherenceKernel(Kernel):
    def __init__(self, rows: memoryview, vectors: memoryview, scales: memoryview) -> None: ...
