"""The `class-adapted` plugin."""

from imeengine.search.kernel import Kernel
from imeengine_plugins.kernels.combination import CombinedKernel
from imeengine_plugins.ngram import LanguageModel


class ClassAdapted(LanguageModel):
    """A background class trigram times the target domain's choice of word within the class.

    With history (Ries 1997, section 2) that is p(c | h) · p̂(w | h) / p̂(c | h): three context trees.
    Without, p̂(w | c) is stored in the first.
    """

    def _make_kernel(self, end_weight: float) -> Kernel:
        if "target_arcs" not in self.file:
            return self._tree("", end_weight)
        factors = [
            (self._tree("", 1.0), 1.0),
            (self._tree("target_", 1.0, spells=False), 1.0),
            (self._tree("mass_", 1.0, spells=False), -1.0),
        ]
        return CombinedKernel(factors, mixes=False, end_weight=end_weight)
