"""Linear interpolation of models (Gao et al. 2006, equation 6)."""

from collections.abc import Sequence
from typing import Self

from imeengine.plugin_api.bases import Scorer, Setup
from imeengine.plugin_api.compiled_scorer import CompiledScorer
from imeengine.plugin_api.loaded import Loaded
from imeengine.search.kernel import Kernel
from imeengine_plugins.kernels.combination import CombinedKernel
from imeengine_plugins.ngram import LanguageModel
from imeengine_plugins.vocabulary import check_options


def is_probabilistic(loaded: Loaded) -> bool:
    return isinstance(loaded.plugin, Scorer) and loaded.plugin.probabilistic


def exact_kernel(loaded: Loaded) -> Kernel:
    """Return a probabilistic scorer's kernel, with no `end_weight` applied."""
    return (
        loaded.plugin.exact_kernel if isinstance(loaded.plugin, LanguageModel | Mixture) else loaded.kernel()
    )


class Mixture(CompiledScorer):
    """A weighted average of the probabilities of its components, which may be any probabilistic scorers."""

    probabilistic = True

    def __init__(self, components: Sequence[Loaded], end_weight: float = 1.0) -> None:
        self.components = [component for component in components if component.weight]
        if not self.components:
            raise ValueError("it needs components; make a mixture with `imeengine-train adapt --method li`")
        for component in self.components:
            if not is_probabilistic(component) or component.weight < 0:
                raise ValueError(
                    f"component {component.id!r} must be a probabilistic scorer of positive weight"
                )
        total = sum(component.weight for component in self.components)
        members = [(exact_kernel(component), component.weight / total) for component in self.components]
        self.exact_kernel: Kernel = CombinedKernel(members, mixes=True, end_weight=1.0)
        super().__init__(CombinedKernel(members, mixes=True, end_weight=end_weight))

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        check_options(setup, "end_weight")
        return cls(setup.components(), setup.options.get("end_weight", 1.0))
