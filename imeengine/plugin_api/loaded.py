"""A plugin in use: its instance, with the id and the weight that a model gives it."""

from typing import NamedTuple

from imeengine.errors import PluginError
from imeengine.plugin_api.bases import LatticeScorer, Plugin, Scorer
from imeengine.plugin_api.compiled_scorer import CompiledLatticeScorer, CompiledScorer
from imeengine.search.kernel import Kernel
from imeengine.search.lattice_kernel import LatticeKernel
from imeengine.search.python_kernel import PythonKernel, PythonLatticeKernel
from imeengine.search.searcher import SECOND_MARGIN_SHARE

_LONGEST_HISTORY = 2**31 - 1


class Loaded(NamedTuple):
    id: str
    plugin: Plugin
    weight: float

    def kernel(self) -> Kernel:
        """Return a scorer in the form that the decoder runs."""
        scorer = self.plugin
        assert isinstance(scorer, Scorer)
        if isinstance(scorer, CompiledScorer):
            return scorer.kernel
        return PythonKernel(self.id, scorer, type(scorer).score_all is not Scorer.score_all)

    def lattice_kernel(self) -> LatticeKernel:
        """Return a lattice scorer in the form that its pass runs."""
        scorer = self.plugin
        assert isinstance(scorer, LatticeScorer)
        if isinstance(scorer, CompiledLatticeScorer):
            return scorer.kernel
        try:
            history = int(min(scorer.history, _LONGEST_HISTORY))
        except (TypeError, ValueError):
            history = -1
        if history < 0:
            raise PluginError(
                f"plugin {self.id!r}: history must be a number of words, not {scorer.history!r}"
            )
        has_endings = type(scorer).finish is not LatticeScorer.finish
        return PythonLatticeKernel(self.id, scorer, history, SECOND_MARGIN_SHARE, has_endings)
