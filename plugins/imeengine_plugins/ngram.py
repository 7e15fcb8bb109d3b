"""Back-off language models. They differ in how they are estimated, and are all queried alike."""

import math
from functools import cached_property
from typing import Any, Self

from imeengine.lexicon.lexicon import Lexicon
from imeengine.model_files.array_file import ArrayFile, reporting_damage
from imeengine.plugin_api.bases import Setup
from imeengine.plugin_api.compiled_scorer import CompiledScorer
from imeengine.search.kernel import Kernel
from imeengine_plugins.kernels.context_tree import ContextTreeKernel
from imeengine_plugins.kernels.index_tables import parents_of
from imeengine_plugins.vocabulary import bind, open_file

KIND = "context-tree"
ARRAY_TYPES = dict.fromkeys(("symbols", "arcs", "links", "first_child", "paths", "targets"), "I")
ARRAY_TYPES |= dict.fromkeys(("arc_scores", "backoffs", "emissions"), "f")


def tree_arrays(file: ArrayFile, prefix: str = "") -> dict[str, Any]:
    arrays = {name: file.array(prefix + name, typecode) for name, typecode in ARRAY_TYPES.items()}
    return arrays | {"parents": parents_of(arrays["first_child"], len(arrays["links"]))}


class LanguageModel(CompiledScorer):
    """A distribution over the whole lexicon: the words outside its vocabulary share <unk> equally.

    `end_weight` scales the score for ending the input, since people often convert part of a sentence.
    """

    probabilistic = True

    def __init__(self, file: ArrayFile, lexicon: Lexicon, end_weight: float = 1.0) -> None:
        self.file = file
        with reporting_damage(file.path):
            self.word_numbers = bind(file, lexicon)
            self.unknown_score = -math.log(max(1, lexicon.token_count - len(file.array("tokens", "I"))))
            super().__init__(self._make_kernel(end_weight))

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        return cls(open_file(setup, KIND, "end_weight"), setup.lexicon, setup.options.get("end_weight", 1.0))

    @cached_property
    def exact_kernel(self) -> Kernel:
        """The kernel with its true end probability, for mixing and for perplexity."""
        return self._make_kernel(1.0)

    def _make_kernel(self, end_weight: float) -> Kernel:
        return self._tree("", end_weight)

    def _tree(self, prefix: str, end_weight: float, spells: bool = True) -> ContextTreeKernel:
        order, bits = self.file.meta[f"{prefix}order"], self.file.meta[f"{prefix}bits"]
        arrays = tree_arrays(self.file, prefix)
        return ContextTreeKernel(
            arrays, self.word_numbers, order, bits, self.unknown_score, end_weight, spells
        )


class KneserNey(LanguageModel):
    """A word n-gram with modified Kneser-Ney smoothing."""


class Katz(LanguageModel):
    """A word n-gram with Katz back-off and Good-Turing discounts."""


class Interpolated(LanguageModel):
    """A word n-gram with Jelinek-Mercer interpolation."""


class ClassNgram(LanguageModel):
    """An n-gram over automatically found word classes."""


class Hclm(LanguageModel):
    """An n-gram that backs off through a tree of word classes."""


class Lihlm(LanguageModel):
    """An n-gram that interpolates the levels of a tree of word classes."""


class StochasticMapping(LanguageModel):
    """A background bigram carried into a target domain by a word-to-word mapping."""


class Arpa(LanguageModel):
    """A back-off n-gram imported from an ARPA file."""
