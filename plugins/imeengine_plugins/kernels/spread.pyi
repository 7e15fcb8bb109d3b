from imeengine.search.kernel import Kernel

LONGEST_PHRASE: int
HASH_FACTOR: int
SCORE_STEP: float

class SpreadKernel(Kernel):
    def __init__(
        self, word_scores: memoryview, hashes: memoryview, phrase_scores: memoryview, lone_word_cost: float
    ) -> None: ...
