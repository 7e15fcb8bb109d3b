"""One lattice and one decoder together, able to pick up where their last search left off."""

import math
import os
from bisect import bisect_left
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.model_files.manifest import Beam
from imeengine.search.decoder import Decoder
from imeengine.search.kernel import Kernel, Reach
from imeengine.search.lattice import Lattice
from imeengine.search.nbest import best_texts
from imeengine.search.second_pass import Review
from imeengine.search.trellis import Trellis

Path = tuple[float, tuple[Word, ...]]
# A list that comes out short is searched again with the beam this many times as wide.
_WIDENINGS = (1, 4, 16)
# The second pass has these shares of the first one's width and margin.
_REVIEW_WIDTH, _REVIEW_MARGIN = 0.5, 0.6
# A word that only its neighbours make likely, as 蚊 in 蚊に噛まれる, can fall out of the beam before
# they come. So a model with a second pass searches this much wider where that costs little: in short
# input, and by the key.
_THOROUGH_WIDTH, _THOROUGH_MARGIN, _SHORT = 2, 1.4, 10
# For a list, its margin is widened by these factors in turn, until it finds enough texts.
_REVIEW_WIDENINGS = (1, 1.5, 2.5, math.inf)
_USUALLY_SETTLED = 6  # kana before the end, where a key changes no placed word


class Query(NamedTuple):
    text: str
    context: Sequence[Word] = ()
    placed: Sequence[Placed] = ()
    boundaries: Sequence[int] = ()
    fixed: Sequence[Placed] = ()
    written: bool = False
    """The text is written Japanese, to be split into words, and not a reading."""
    fills_list: bool = True
    """A short n-best list is worth a slow search for unlikely texts."""


class Searcher:
    """Scratch memory: for one thread at a time."""

    def __init__(self, lexicon: Lexicon, kernels: Sequence[tuple[Kernel, float]], beam: Beam) -> None:
        self._lattice = Lattice(lexicon)
        early = [item for item in kernels if item[0].reach != Reach.TEXT]
        late = [item for item in kernels if item[0].reach == Reach.TEXT]
        self._decoder = Decoder(self._lattice, early, records=bool(late))
        self._review = Review(self._decoder, late) if late else None
        self._beam = beam
        self._review_beam = Beam(math.ceil(beam.width * _REVIEW_WIDTH), beam.margin * _REVIEW_MARGIN)
        self._thorough = (
            Beam(min(beam.width * _THOROUGH_WIDTH, 2**30), beam.margin * _THOROUGH_MARGIN) if late else beam
        )
        self._last: Query | None = None

    def _build(self, query: Query) -> None:
        self._last = None
        self._lattice.build(query.text, query.written, list(query.placed), query.boundaries, query.fixed)

    def _beam_for(self, query: Query) -> Beam:
        return self._thorough if len(query.text) <= _SHORT else self._beam

    def _reviewed(self, query: Query) -> Trellis:
        if not self._review:
            return self._decoder
        self._review.search(query.context, *self._review_beam)
        return self._review

    def best(self, query: Query) -> Trellis:
        """Search, and return that from which the best path can be read."""
        self._build(query)
        self._decoder.search(query.context, *self._beam_for(query))
        return self._reviewed(query)

    def resume(self, query: Query) -> Trellis:
        """As `best`, but keep the part of the last resumed search that the new query does not change."""
        last, last_placed = self._last, self._lattice.placed
        self._build(query)
        keep = -1
        if last and last.context == query.context and not (query.boundaries or query.fixed):
            keep = len(os.path.commonprefix([last.text, query.text]))  # noqa: RUF071 (not paths)
            # Whether a run of digits or letters ends at a position depends on what follows it.
            while keep and not "ぁ" <= query.text[keep - 1] <= "ゖ":
                keep -= 1
            keep = min(keep, _first_difference(last_placed, self._lattice.placed, keep + 1) - 1)
        self._decoder.search(query.context, *self._thorough, keep=keep, looks_ahead=False)
        if not (query.boundaries or query.fixed):
            self._last = query
        return self._reviewed(query)

    def nbest(self, query: Query, n: int) -> list[Path]:
        if n == 1 or not query.text:
            found = self.best(query)
            return [(found.score(), found.words())]
        self._build(query)
        width, margin = self._beam_for(query)
        for factor in _WIDENINGS if query.fills_list else _WIDENINGS[:1]:
            self._decoder.search(
                query.context, min(width * factor, 2**30), margin * factor**0.5, spare=2 * n * factor
            )
            paths = self._best_texts(query, n, factor)
            if len(paths) == n:
                break
        return paths

    def _best_texts(self, query: Query, n: int, factor: int) -> list[Path]:
        if not self._review:
            return best_texts(self._decoder, n)
        width, margin = self._review_beam
        for widening in _REVIEW_WIDENINGS if query.fills_list else _REVIEW_WIDENINGS[1:2]:
            self._review.search(
                query.context, min(width + 2 * n * factor, 2**30), margin * widening, records=True
            )
            paths = best_texts(self._review, n)
            if len(paths) == n:
                break
        return paths


def _first_difference(old: list[Placed], new: list[Placed], otherwise: int) -> int:
    """Return the first position at which the words that end there differ. Both lists are sorted by end."""
    # Most of a long list is the very same objects, which a slice compares far faster than a loop.
    same = bisect_left(old, otherwise - _USUALLY_SETTLED, key=attrgetter("end"))
    same = same if old[:same] == new[:same] else 0
    while same < min(len(old), len(new)) and old[same] == new[same]:
        same += 1
    return min((words[same].end for words in (old, new) if same < len(words)), default=otherwise)
