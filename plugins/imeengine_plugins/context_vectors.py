"""The `context-vectors` plugin."""

from typing import Self

from imeengine.model_files.array_file import reporting_damage
from imeengine.plugin_api.bases import Setup
from imeengine.plugin_api.compiled_scorer import CompiledScorer
from imeengine_plugins.kernels.vectors import VectorKernel
from imeengine_plugins.vocabulary import bind, open_file

KIND = "vectors"
COSTS = ("content_cost", "function_cost", "unknown_cost")
_ARRAY_TYPES = {"traits": "B", "vectors": "B", "gates": "h", "biases": "f", "scales": "f"}


class ContextScorer(CompiledScorer):
    """Word vectors that judge each word by those around it, and by the left context.

    `topic_weight` scales what the words of earlier sentences say. The costs are nats taken off each word,
    since an n-gram has already rewarded much of how well it fits.
    """

    needs_second_pass = True

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        file, options = open_file(setup, KIND, "topic_weight", *COSTS), setup.options
        costs = [float(options.get(name, 0)) for name in COSTS]
        with reporting_damage(file.path):
            arrays = {name: file.array(name, typecode) for name, typecode in _ARRAY_TYPES.items()}
            return cls(
                VectorKernel(arrays, bind(file, setup.lexicon), options.get("topic_weight", 1.0), costs)
            )
