"""The `whole-phrases` plugin."""

from typing import Self

from imeengine.model_files.array_file import reporting_damage
from imeengine.plugin_api.bases import Setup
from imeengine.plugin_api.compiled_scorer import CompiledScorer
from imeengine_plugins.kernels.spread import PhraseKernel
from imeengine_plugins.vocabulary import open_file

KIND = "phrases"


class WholePhrases(CompiledScorer):
    """Rewards an input that is one phrase, with no context, by how widely that phrase is used."""

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        file = open_file(setup, KIND)
        with reporting_damage(file.path):
            # The hashes are of tokens, which mean nothing under another lexicon.
            kept = slice(None if file.meta["lexicon"] == setup.lexicon.fingerprint else 0)
            return cls(PhraseKernel(file.array("hashes", "I")[kept], file.array("scores")[kept]))
