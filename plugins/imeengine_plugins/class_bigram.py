"""The `class-bigram` plugin."""

from typing import Self

from imeengine.plugin_api.bases import Setup
from imeengine.plugin_api.compiled_scorer import CompiledScorer
from imeengine_plugins.kernels.connection import ConnectionKernel
from imeengine_plugins.vocabulary import check_options


class ClassBigram(CompiledScorer):
    """The lexicon's part-of-speech bigram, which also knows how likely each reading is.

    `word_weight` scales ln p(word | class), and `end_weight` the score for ending the input.
    """

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        check_options(setup, "word_weight", "end_weight")
        lexicon, options = setup.lexicon, setup.options
        return cls(
            ConnectionKernel(
                lexicon.connections,
                lexicon.table.class_count,
                options.get("word_weight", 1.0),
                options.get("end_weight", 1.0),
            )
        )
