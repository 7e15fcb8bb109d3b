"""Runs a model's lattice scorers over a finished search, and makes the scores of its results exact."""

import math
from collections.abc import Sequence

from imeengine.lexicon.word import Word
from imeengine.model_files.manifest import Beam
from imeengine.search.lattice_kernel import LatticeKernel
from imeengine.search.lattice_pass import LatticePass
from imeengine.search.trellis import Trellis

Path = tuple[float, tuple[Word, ...]]
_WIDTH_SHARE = 0.5  # of the beam's
_DECIMALS = 9  # passes add the same scores in different orders, and that must not show


class Rescoring:
    """A pass for each lattice scorer, in a chain. Scratch memory: for one thread at a time."""

    def __init__(self, earlier: Trellis, kernels: Sequence[tuple[LatticeKernel, float]], beam: Beam) -> None:
        self._beam = beam
        # A pass sees only what the one before it kept, so those that look widest go first.
        passes: dict[int, LatticePass] = {}
        for index in sorted(range(len(kernels)), key=lambda index: -kernels[index][0].margin_share):
            earlier = passes[index] = LatticePass(earlier, *kernels[index])
        self._chain = list(passes.values())
        self._kernels = [(passes[index].kernel, weight) for index, (_, weight) in enumerate(kernels)]

    def tidy(self, goes_on: bool = False) -> None:
        """Call this before each input. `goes_on` says that it is the last one, with a key more or less."""
        for kernel, _ in self._kernels:
            kernel.tidy(goes_on)

    def planned(
        self, context: Sequence[Word], spare: int = 0, whole_within: float | None = None
    ) -> list[LatticePass]:
        """Return the passes, ready to run. With `spare`, they keep that many more hypotheses, for n-best.

        With `whole_within`, they keep and score every arc within that many nats of the best, for a lattice.
        """
        width = min(math.ceil(self._beam.width * _WIDTH_SHARE) + spare, 2**30)
        for each in self._chain:
            each.scores_every_arc = whole_within is not None
            margin = max(self._beam.margin * each.kernel.margin_share, whole_within or 0)
            # Arcs are for the next pass, or for n-best.
            each.planned(context, width, margin, bool(spare) or each is not self._chain[-1])
        return self._chain

    def scores(self, paths: Sequence[Sequence[Word]], context: Sequence[Word]) -> list[list[list[float]]]:
        """Return unweighted scores as [scorer, path, word or end]."""
        return [kernel.score_paths(paths, context) for kernel, _ in self._kernels]

    def completed(self, paths: Sequence[Path], context: Sequence[Word]) -> list[Path]:
        """Add the lattice scorers' exact scores to paths that lack them. Return each text's best, in order.

        The passes' own sums will not do: they skip what all paths share, and let paths borrow states.
        """
        totals = [score for score, _ in paths]
        for kernel, weight in self._kernels:
            tables = kernel.score_paths([words for _, words in paths], context)
            totals = [total + weight * sum(scores) for total, scores in zip(totals, tables, strict=True)]
        scored = [(round(total, _DECIMALS), words) for total, (_, words) in zip(totals, paths, strict=True)]
        if not self._kernels:
            return scored
        best: dict[str, Path] = {}
        for score, words in sorted(scored, key=lambda path: -path[0]):
            best.setdefault("".join([word.surface for word in words]), (score, words))
        return list(best.values())
