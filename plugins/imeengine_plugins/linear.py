"""A discriminatively trained linear model (Gao et al. 2006, equation 7), in the search or after it."""

from collections.abc import Sequence
from typing import Self

from imeengine.lexicon.word import Word
from imeengine.model_files.array_file import reporting_damage
from imeengine.plugin_api.bases import Candidate, Reranker, Setup
from imeengine.plugin_api.compiled_scorer import CompiledScorer
from imeengine.search.kernel import Kernel
from imeengine_plugins.kernels.features import FeatureKernel
from imeengine_plugins.vocabulary import bind, open_file

KIND = "linear"
_ARRAY_TYPES = {"unigrams": "f"} | {
    f"{table}_{column}": typecode
    for table in ("bigram", "headword")
    for column, typecode in (("starts", "I"), ("words", "I"), ("weights", "f"))
}


def _kernel(setup: Setup) -> Kernel:
    file = open_file(setup, KIND)
    with reporting_damage(file.path):
        arrays = {name: file.array(name, typecode) for name, typecode in _ARRAY_TYPES.items()}
        return FeatureKernel(arrays, bind(file, setup.lexicon), setup.lexicon.grammar.roles)


class LinearScorer(CompiledScorer):
    """Trained weights of words, word bigrams and headword bigrams, applied inside the search."""

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        return cls(_kernel(setup))


class LinearReranker(Reranker):
    """The weights of `linear`, applied to the 100 best candidates."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        return cls(_kernel(setup))

    def rerank(self, candidates: Sequence[Candidate], context: Sequence[Word]) -> list[float]:
        return [sum(self._kernel.score_words(candidate.words, context)) for candidate in candidates]
