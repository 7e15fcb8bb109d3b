"""Two converters on the same sentences: what changed, and whether it could be chance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from imeengine.evaluation.metrics import Judgement, cer

_RESAMPLES = 2000
_FEWEST_BLOCKS, _LONGEST_BLOCK = 30, 50  # the second in sentences


class Comparison(NamedTuple):
    baseline_cer: float
    cer: float
    relative_error_reduction: float | None
    """In percent. None if the baseline makes no errors."""
    corrected: int
    introduced: int
    error_ratio: float | None
    """Errors introduced for each one corrected (Suzuki and Gao 2005). None if none were corrected."""
    p_value: float
    """Two-sided, from a paired permutation test on the errors of each block of sentences."""
    interval: tuple[float, float]
    """The 95% bootstrap interval of the drop in CER, in points."""

    def describe(self) -> list[str]:
        reduction, ratio = self.relative_error_reduction, self.error_ratio
        return [
            f"CER {self.baseline_cer:.2f} -> {self.cer:.2f}"
            + ("" if reduction is None else f" (relative error reduction {reduction:.1f}%)"),
            f"error ratio {'undefined' if ratio is None else f'{ratio:.2f}'} "
            f"({self.introduced} errors introduced, {self.corrected} corrected)",
            f"drop in CER, 95% interval: {self.interval[0]:.2f} to {self.interval[1]:.2f}; "
            f"p = {self.p_value:.4f}",
        ]


def error_places(judgement: Judgement, reference: str) -> set[tuple[int, int]]:
    """Give each edit an identity: its place in `reference`, and which insertion there it is (or 0).

    An output may be closer to another reference of its row. Its places then carry over where the two
    agree, and are negative elsewhere, so that a change of spelling alone neither corrects nor introduces.
    """
    own = judgement.reference
    carried = {len(own): len(reference)}
    for start, other, size in Levenshtein.editops(own, reference).as_matching_blocks():
        carried |= {start + step: other + step for step in range(size)}
    places = set()
    for edit in Levenshtein.editops(own, judgement.output):
        place, number = carried.get(edit.src_pos, -1 - edit.src_pos), int(edit.tag == "insert")
        while (place, number) in places:
            number += 1
        places.add((place, number))
    return places


def corrected_and_introduced(baseline: Sequence[Judgement], new: Sequence[Judgement]) -> tuple[int, int]:
    changed = [
        (error_places(old, old.reference), error_places(item, old.reference))
        for old, item in zip(baseline, new, strict=True)
        if old != item
    ]
    return sum(len(old - now) for old, now in changed), sum(len(now - old) for old, now in changed)


def by_block(judgements: Sequence[Judgement]) -> NDArray[np.int64]:
    """Return [block, (errors, characters)]. Neighbouring sentences share words, and so their errors."""
    size = max(1, min(len(judgements) // _FEWEST_BLOCKS, _LONGEST_BLOCK))
    table = np.array([(item.errors, len(item.reference)) for item in judgements])
    return np.add.reduceat(table, np.arange(0, len(table), size))


def drop_interval(baseline: NDArray[np.int64], new: NDArray[np.int64]) -> tuple[float, float]:
    """Return the 95% bootstrap interval of the drop in CER, given each one's `by_block`."""
    table = np.hstack([baseline, new])
    draws = np.random.default_rng(0).multinomial(len(table), [1 / len(table)] * len(table), _RESAMPLES)
    totals = draws @ table
    rates = 100 * totals[:, ::2] / np.maximum(totals[:, 1::2], 1)
    low, high = np.percentile(rates[:, 0] - rates[:, 1], [2.5, 97.5])
    return float(low), float(high)


def compare(baseline: Sequence[Judgement], new: Sequence[Judgement]) -> Comparison:
    corrected, introduced = corrected_and_introduced(baseline, new)
    blocks = by_block(baseline), by_block(new)
    drops = blocks[0][:, 0] - blocks[1][:, 0]
    flipped = abs(np.random.default_rng(0).choice((-1, 1), (_RESAMPLES, len(drops))) @ drops)
    before, after = cer(baseline), cer(new)
    return Comparison(
        before,
        after,
        100 * (before - after) / before if before else None,
        corrected,
        introduced,
        introduced / corrected if corrected else None,
        float(((flipped >= abs(drops.sum())).sum() + 1) / (_RESAMPLES + 1)),
        drop_interval(*blocks),
    )
