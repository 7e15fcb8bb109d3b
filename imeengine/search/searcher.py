"""One lattice and the passes over it, able to pick up where their last search left off."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from operator import attrgetter

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.model_files.manifest import Beam
from imeengine.search.decoder import Decoder
from imeengine.search.kernel import Kernel, Reach
from imeengine.search.lattice import Lattice
from imeengine.search.lattice_kernel import LatticeKernel
from imeengine.search.nbest import best_texts
from imeengine.search.query import Query
from imeengine.search.rescoring import Path, Rescoring
from imeengine.search.second_pass import SecondPass
from imeengine.search.trellis import Trellis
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
_USUALLY_SETTLED = 6  # kana before the end, where a key changes no placed word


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
        restrictions = query.boundaries, query.fixed, query.gaps
        self._lattice.build(query.text, query.written, list(query.placed), *restrictions, query.respelt)

    def _beam_for(self, query: Query) -> tuple[Beam, bool]:
        """Return the first pass's beam, and whether it looks ahead."""
        is_thorough = self._second_pass and len(query.text) <= _SHORT
        return (self._thorough, False) if is_thorough else (self._beam, True)

    def _after_later_passes(self, query: Query) -> Trellis:
        if self._second_pass:
            self._second_pass.search(query.context, *self._second_beam, self._rescores)
        if self._rescores and query.text:
            return self.rescoring.search(query.context)
        return self._second_pass or self._decoder

    def best(self, query: Query) -> Trellis:
        """Search, and return that from which the best path can be read."""
        self._build(query)
        (width, margin), looks_ahead = self._beam_for(query)
        self._decoder.search(query.context, width, margin, looks_ahead=looks_ahead)
        return self._after_later_passes(query)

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
            keep = min(keep, _first_difference(last_placed, self._lattice.placed, keep + 1) - 1)
        self._decoder.search(query.context, *self._thorough, keep=keep, looks_ahead=False)
        if not (query.boundaries or query.fixed):
            self._last = query
        return self._after_later_passes(query)

    def nbest(self, query: Query, n: int) -> list[Path]:
        if n == 1 or not query.text:
            found = self.best(query)
            return self.rescoring.completed([(found.score(), found.words())], query.context)
        self._build(query)
        (width, margin), looks_ahead = self._beam_for(query)
        for factor in _WIDENINGS if query.fills_list else _WIDENINGS[:1]:
            beam = min(width * factor, 2**30), margin * factor**0.5
            self._decoder.search(query.context, *beam, spare=2 * n * factor, looks_ahead=looks_ahead)
            paths = self._best_texts(query, n, factor)
            if len(paths) == n:
                break
        if self._rescores:  # their passes see only the paths near the best, which may be too few for a list
            paths += best_texts(self.rescoring.search(query.context, spare=2 * n), n)
        return self.rescoring.completed(paths, query.context)[:n]

    def whole_within(self, query: Query, margin: float) -> Trellis:
        """Search, and return a trellis that has the arcs of the paths within a margin, all fully scored."""
        self._build(query)
        ((width, usual), looks_ahead), spare = self._beam_for(query), _SPARE_FOR_A_LATTICE
        widened = max(usual, _LATTICE_SLACK * margin)
        self._decoder.search(query.context, width, widened, spare=spare, looks_ahead=looks_ahead)
        if self._second_pass:
            width, usual = self._second_beam
            self._second_pass.search(query.context, width + spare, max(usual, margin), records=True)
        return self.rescoring.search(query.context, spare, whole_within=margin)

    def _best_texts(self, query: Query, n: int, factor: int) -> list[Path]:
        if not self._second_pass:
            return best_texts(self._decoder, n)
        width, margin = self._second_beam
        for widening in _SECOND_WIDENINGS if query.fills_list else _SECOND_WIDENINGS[1:2]:
            self._second_pass.search(
                query.context, min(width + 2 * n * factor, 2**30), margin * widening, records=True
            )
            paths = best_texts(self._second_pass, n)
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


def _first_difference(old: list[Placed], new: list[Placed], otherwise: int) -> int:
    """Return the first position at which the words that end there differ. Both lists are sorted by end."""
    # Most of a long list is the very same objects, which a slice compares far faster than a loop.
    same = bisect_left(old, otherwise - _USUALLY_SETTLED, key=attrgetter("end"))
    same = same if old[:same] == new[:same] else 0
    while same < min(len(old), len(new)) and old[same] == new[same]:
        same += 1
    return min((words[same].end for words in (old, new) if same < len(words)), default=otherwise)
