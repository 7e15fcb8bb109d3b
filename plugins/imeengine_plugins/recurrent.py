"""The `recurrent` plugin."""

from typing import Self

from imeengine.errors import ModelError
from imeengine.model_files.array_file import ArrayFile, reporting_damage
from imeengine.plugin_api.bases import Setup
from imeengine.plugin_api.compiled_scorer import CompiledLatticeScorer
from imeengine_plugins.kernels.recurrent import Network, RecurrentKernel
from imeengine_plugins.vocabulary import bind, open_file

KIND = "recurrent"
MATRICES = ("entry", "recurrent", "projection")
_ARRAY_TYPES = {"vectors": "b", "traits": "f", "gate_biases": "f"}
_ARRAY_TYPES |= dict.fromkeys(MATRICES, "b") | {f"{name}_scales": "f" for name in MATRICES}
# Each option's default, least value and greatest value.
OPTIONS = {
    "history": (4, 0, 2**31 - 1),
    "margin_share": (0.35, 0.001, 1000),
    "unigram_weight": (0.3, -10, 10),
    "word_cost": (0.0, -100, 100),
    "unknown_cost": (6.0, -100, 100),
}


class RecurrentScorer(CompiledLatticeScorer):
    """A small recurrent network that reads the whole sentence, where the search is in doubt.

    It sees the paths within `margin_share` of the beam's margin. `unigram_weight` of a word's own log
    probability is taken off its score, since an n-gram has counted that already, and so are the two costs.
    """

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        file = open_file(setup, KIND, *OPTIONS)
        values = {key: setup.options.get(key, default) for key, (default, _, _) in OPTIONS.items()}
        for key, (default, least, most) in OPTIONS.items():
            if type(values[key]) not in (int, type(default)) or not least <= values[key] <= most:
                raise ModelError(f"plugin {KIND!r}: {key} must be a number from {least} to {most}")
        with reporting_damage(file.path):
            return cls(RecurrentKernel(open_network(file, bind(file, setup.lexicon)), **values))


def open_network(file: ArrayFile, words: memoryview, most_bits: int = 512) -> Network:
    """`most_bits` bounds the width of vector instructions, so that tests can run as older processors do."""
    arrays = {name: file.array(name, typecode) for name, typecode in _ARRAY_TYPES.items()}
    return Network(arrays, words, file.meta["units"], file.meta["dimensions"], most_bits)
