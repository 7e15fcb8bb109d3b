from collections.abc import Mapping, Sequence
from typing import Any

from imeengine.search.kernel import Kernel

MOST_DIMENSIONS: int
CONTENT_KIND: int
STOP_KIND: int
FUNCTION_KIND: int
PARTICLE_KINDS: range
WINDOW_WORDS: int
RELATION_COUNT: int
TOPIC_RELATION: int
NEXT_RELATIONS: range

class VectorKernel(Kernel):
    def __init__(
        self, arrays: Mapping[str, Any], words: Any, topic_weight: float, costs: Sequence[float]
    ) -> None: ...
