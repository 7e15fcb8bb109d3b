from imeengine_tools.embedding.parameters import Parameters
from imeengine_tools.embedding.task import Task
from imeengine_tools.numpy_helpers import Array

DIMENSION_STEP: int
NOISE_WORDS: int

class Descent:
    def __init__(
        self, task: Task, parameters: Parameters, rate: float, gate_rate: float, dropout: float, seed: int
    ) -> None: ...
    def learn(self, words: Array, stretches: Array) -> None: ...
