"""The `word-count` plugin."""

from imeengine.plugin_api.compiled_scorer import CompiledScorer
from imeengine_plugins.kernels.connection import CountKernel


class WordCount(CompiledScorer):
    """One point a word. Its weight offsets the liking of multiplied models for few, long words."""

    def __init__(self) -> None:
        super().__init__(CountKernel())
