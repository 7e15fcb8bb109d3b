from collections.abc import Mapping
from typing import Any

from imeengine.search.kernel import Kernel

class ContextTreeKernel(Kernel):
    def __init__(
        self,
        arrays: Mapping[str, Any],
        words: Any,
        order: int,
        bits: int,
        unknown_score: float,
        end_weight: float,
        spells: bool = True,
    ) -> None: ...
    def score_stream(self, words: Any, scores: Any) -> None: ...
