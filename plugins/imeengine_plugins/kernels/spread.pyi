from imeengine.search.kernel import Kernel

LONGEST_PHRASE: int
HASH_FACTOR: int
SCORE_STEP: float

class PhraseKernel(Kernel):
    def __init__(self, hashes: memoryview, scores: memoryview) -> None: ...
