"""The `coherence` plugin."""

from typing import Self

from imeengine.model_files.array_file import reporting_damage
from imeengine.plugin_api.bases import Setup
from imeengine.plugin_api.compiled_scorer import CompiledScorer
from imeengine_plugins.kernels.coherence import CoherenceKernel
from imeengine_plugins.vocabulary import by_token, open_file

KIND = "coherence"
MOST_ROWS = 2**16 - 1  # a token's row is stored in 16 bits, and row 0 stands for none


class Coherence(CompiledScorer):
    """Rewards words that share a subject, by word vectors from far more text than the model's own."""

    needs_second_pass = True

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        file = open_file(setup, KIND)
        with reporting_damage(file.path):
            rows = by_token(file, setup.lexicon, "rows", "H")
            return cls(CoherenceKernel(rows, file.array("vectors"), file.array("scales", "f")))
