"""The `recurrent` plugin."""

from typing import NamedTuple, Self

from imeengine.errors import ModelError
from imeengine.model_files.array_file import ArrayFile, reporting_damage
from imeengine.plugin_api.bases import Setup
from imeengine.plugin_api.compiled_scorer import CompiledLatticeScorer
from imeengine_plugins.kernels.recurrent import Network, RecurrentKernel
from imeengine_plugins.vocabulary import bind, open_file

KIND = "recurrent"
MATRICES = ("entry", "recurrent", "projection")
_ARRAY_TYPES = {"vectors": "b", "traits": "f", "gate_biases": "f", "part_keys": "I"}
_ARRAY_TYPES |= dict.fromkeys(MATRICES, "b") | {f"{name}_scales": "f" for name in MATRICES}


class Options(NamedTuple):
    history: int = 12
    margin_share: float = 0.7
    """It sees the paths within this share of the beam's margin."""
    unigram_weight: float = 0.3
    """This much of a word's own log probability is taken off, since an n-gram has counted that already."""
    first_word_share: float = 0.7
    """A word with nothing before it scores just this much of its own log probability. The network's guess
    would be for the start of a sentence, and people start anywhere."""
    word_cost: float = 0.0
    rare_cost: float = 1.0
    """For a word with no vector of its own. Both costs are in nats."""


RANGES: dict[str, tuple[float, float]] = {
    "history": (0, 2**31 - 1),
    "margin_share": (0.001, 1000),
    "unigram_weight": (-10, 10),
    "first_word_share": (0, 1),
    "word_cost": (-100, 100),
    "rare_cost": (-100, 100),
}


class RecurrentScorer(CompiledLatticeScorer):
    """A small recurrent network that reads the whole sentence, where the search is in doubt."""

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        file = open_file(setup, KIND, *Options._fields)
        given = {key: value for key, value in setup.options.items() if key in RANGES}
        for key, value in given.items():
            least, most = RANGES[key]
            if type(value) not in (int, type(Options._field_defaults[key])) or not least <= value <= most:
                raise ModelError(f"plugin {KIND!r}: {key} must be a number from {least} to {most}")
        with reporting_damage(file.path):
            return cls(RecurrentKernel(open_network(file, bind(file, setup.lexicon)), Options(**given)))


def open_network(file: ArrayFile, words: memoryview, most_bits: int = 512) -> Network:
    """`most_bits` bounds the width of vector instructions, so that tests can run as older processors do."""
    arrays = {name: file.array(name, typecode) for name, typecode in _ARRAY_TYPES.items()}
    return Network(arrays, words, file.meta["units"], file.meta["dimensions"], most_bits)
