"""One lattice and the passes over it, able to pick up where their last search left off."""

import math
from collections.abc import Sequence

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placing import first_difference
from imeengine.model_files.manifest import Beam
from imeengine.search.decoder import Decoder
from imeengine.search.kernel import Kernel, Reach
from imeengine.search.lattice import Lattice
from imeengine.search.lattice_kernel import LatticeKernel
from imeengine.search.nbest import best_texts
from imeengine.search.query import Query
from imeengine.search.rescoring import Path, Rescoring
from imeengine.search.second_pass import SecondPass
from imeengine.search.trellis import Trellis, run_passes
from imeengine.text.prefixes import shared_length

Weighted = tuple[Kernel, float]

# A list that comes out short is searched again with the beam this many times as wide.
_WIDENINGS = (1, 4, 16)
# The second pass has these shares of the first one's width and margin.
_SECOND_WIDTH_SHARE, SECOND_MARGIN_SHARE = 0.5, 0.8
# A word that only its neighbours make likely, as 蚊 in 蚊に噛まれる, can fall out of the beam before
# they come. So a model with a second pass has this much more margin, and does not look ahead, where that
# costs little: in short input, and by the key.
_THOROUGH_MARGIN, _SHORT = 1.6, 10
# For a list, its margin is widened by these factors in turn, until it finds enough texts.
_SECOND_WIDENINGS = (1, 1.5, 2.5, math.inf)
_SPARE_FOR_A_LATTICE = 40  # more hypotheses at each position
_LATTICE_SLACK = 1.2  # times its margin, since the first pass keeps less than it tries


class Searcher:
    """Scratch memory: for one thread at a time."""

    def __init__(
        self,
        lexicon: Lexicon,
        kernels: Sequence[Weighted],
        beam: Beam,
        lattice_kernels: Sequence[tuple[LatticeKernel, float]] = (),
    ) -> None:
        self._lattice = Lattice(lexicon)
        early, late = _by_pass(kernels)
        self._decoder = Decoder(self._lattice, early, records=bool(late or lattice_kernels))
        self._second_pass = SecondPass(self._decoder, late) if late else None
        self.rescoring = Rescoring(self._second_pass or self._decoder, lattice_kernels, beam)
        self._rescores = bool(lattice_kernels)
        self._beam = beam
        self._second_beam = Beam(
            math.ceil(beam.width * _SECOND_WIDTH_SHARE), beam.margin * SECOND_MARGIN_SHARE
        )
        self._thorough = beam._replace(margin=beam.margin * _THOROUGH_MARGIN) if late else beam
        self._last: Query | None = None

    def _build(self, query: Query, goes_on: bool = False) -> None:
        self._last = None
        if self._rescores:
            self.rescoring.tidy(goes_on)
        self._lattice.build(
            query.text,
            query.written,
            list(query.placed),
            query.boundaries,
            query.fixed,
            query.gaps,
            query.respelt,
        )

    def _first_pass(self, query: Query, factor: int = 1, spare: int = 0, least_margin: float = 0) -> Decoder:
        """Plan it, with a beam `factor` times as wide as usual."""
        is_thorough = self._second_pass is not None and len(query.text) <= _SHORT
        width, margin = self._thorough if is_thorough else self._beam
        width, margin = min(width * factor, 2**30), max(margin * factor**0.5, least_margin)
        return self._decoder.planned(query.context, width, margin, spare, looks_ahead=not is_thorough)

    def _later_passes(self, query: Query) -> list[Trellis]:
        passes: list[Trellis] = []
        if self._second_pass:
            width, margin = self._second_beam
            passes.append(self._second_pass.planned(query.context, width, margin, self._rescores))
        if self._rescores and query.text:
            passes += self.rescoring.planned(query.context)
        return passes

    def best(self, query: Query) -> Trellis:
        """Search, and return that from which the best path can be read."""
        self._build(query)
        return run_passes(self._first_pass(query), *self._later_passes(query))

    def resume(self, query: Query) -> Trellis:
        """As `best`, but keep the part of the last resumed search that the new query does not change."""
        last, last_placed = self._last, self._lattice.placed
        self._build(query, goes_on=True)
        keep = -1
        if last and last.context == query.context and not (query.boundaries or query.fixed):
            keep = shared_length(last.text, query.text)
            # Whether a run of digits or letters ends at a position depends on what follows it.
            while keep and not "ぁ" <= query.text[keep - 1] <= "ゖ":
                keep -= 1
            keep = min(keep, first_difference(last_placed, self._lattice.placed, keep + 1) - 1)
        first_pass = self._decoder.planned(query.context, *self._thorough, keep=keep, looks_ahead=False)
        found = run_passes(first_pass, *self._later_passes(query))
        if not (query.boundaries or query.fixed):
            self._last = query
        return found

    def nbest(self, query: Query, n: int) -> list[Path]:
        if n == 1 or not query.text:
            found = self.best(query)
            return self.rescoring.completed([(found.score(), found.words())], query.context)
        self._build(query)
        for factor in _WIDENINGS if query.fills_list else _WIDENINGS[:1]:
            run_passes(self._first_pass(query, factor, spare=2 * n * factor))
            paths = self._best_texts(query, n, factor)
            if len(paths) == n:
                break
        if self._rescores:  # their passes see only the paths near the best, which may be too few for a list
            paths += best_texts(run_passes(*self.rescoring.planned(query.context, spare=2 * n)), n)
        return self.rescoring.completed(paths, query.context)[:n]

    def whole_within(self, query: Query, margin: float) -> Trellis:
        """Search, and return a trellis that has the arcs of the paths within a margin, all fully scored."""
        self._build(query)
        spare = _SPARE_FOR_A_LATTICE
        passes: list[Trellis] = [self._first_pass(query, spare=spare, least_margin=_LATTICE_SLACK * margin)]
        if self._second_pass:
            width, usual = self._second_beam
            passes.append(self._second_pass.planned(query.context, width + spare, max(usual, margin), True))
        return run_passes(*passes, *self.rescoring.planned(query.context, spare, whole_within=margin))

    def _best_texts(self, query: Query, n: int, factor: int) -> list[Path]:
        if not self._second_pass:
            return best_texts(self._decoder, n)
        width, margin = self._second_beam
        for widening in _SECOND_WIDENINGS if query.fills_list else _SECOND_WIDENINGS[1:2]:
            beam = min(width + 2 * n * factor, 2**30), margin * widening
            paths = best_texts(run_passes(self._second_pass.planned(query.context, *beam, records=True)), n)
            if len(paths) == n:
                break
        return paths


def _by_pass(kernels: Sequence[Weighted]) -> tuple[list[Weighted], list[Weighted]]:
    """Return the kernels of the first pass, and those of the second."""
    has_second_pass = any(kernel.reach == Reach.TEXT for kernel, _ in kernels)
    passes: tuple[list[Weighted], list[Weighted]] = [], []
    for kernel, weight in kernels:
        is_late = kernel.reach == Reach.TEXT or (has_second_pass and kernel.can_wait)
        passes[is_late].append((kernel, weight))
    return passes
