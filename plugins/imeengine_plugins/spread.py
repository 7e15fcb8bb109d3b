"""The `spread` plugin."""

from typing import Self

from imeengine.model_files.array_file import reporting_damage
from imeengine.plugin_api.bases import Setup
from imeengine.plugin_api.compiled_scorer import CompiledScorer
from imeengine_plugins.kernels.spread import SpreadKernel
from imeengine_plugins.vocabulary import by_token, open_file

KIND = "spread"
_ARRAY_TYPES = {"word_scores": "b", "hashes": "I", "phrase_scores": "b"}


class Spread(CompiledScorer):
    """Rewards the words that many writers use, and likewise an input that is one phrase with no context."""

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        file = open_file(setup, KIND)
        with reporting_damage(file.path):
            words, hashes, phrases = (by_token(file, setup.lexicon, *array) for array in _ARRAY_TYPES.items())
            return cls(SpreadKernel(words, hashes, phrases, file.meta["lone_word_cost"]))
