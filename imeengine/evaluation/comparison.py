"""Two converters on the same sentences: what changed, and whether it could be chance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from imeengine.evaluation.metrics import Judgement, cer

_RESAMPLES = 2000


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
    """Two-sided, from a paired permutation test on each sentence's errors."""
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


def error_places(judgement: Judgement) -> set[tuple[str, int, int]]:
    """Give each edit an identity: its place in the reference, and which insertion there it is (or 0)."""
    places = set()
    for edit in Levenshtein.editops(judgement.reference, judgement.output):
        number = int(edit.tag == "insert")
        while (judgement.reference, edit.src_pos, number) in places:
            number += 1
        places.add((judgement.reference, edit.src_pos, number))
    return places


def compare(baseline: Sequence[Judgement], new: Sequence[Judgement]) -> Comparison:
    changed = [
        (error_places(old), error_places(item))
        for old, item in zip(baseline, new, strict=True)
        if old != item
    ]
    corrected = sum(len(old - now) for old, now in changed)
    introduced = sum(len(now - old) for old, now in changed)
    table = np.array(
        [(a.errors, len(a.reference), b.errors, len(b.reference)) for a, b in zip(baseline, new, strict=True)]
    )
    drops = table[:, 0] - table[:, 2]
    drops = drops[drops != 0]
    random = np.random.default_rng(0)
    flipped = [abs(random.choice((-1, 1), len(drops)) @ drops) >= abs(drops.sum()) for _ in range(_RESAMPLES)]
    totals = np.array(
        [
            np.bincount(random.integers(len(table), size=len(table)), minlength=len(table)) @ table
            for _ in range(_RESAMPLES)
        ]
    )
    rates = 100 * totals[:, ::2] / np.maximum(totals[:, 1::2], 1)
    low, high = np.percentile(rates[:, 0] - rates[:, 1], [2.5, 97.5])
    before, after = cer(baseline), cer(new)
    return Comparison(
        before,
        after,
        100 * (before - after) / before if before else None,
        corrected,
        introduced,
        introduced / corrected if corrected else None,
        float((sum(flipped) + 1) / (_RESAMPLES + 1)),
        (float(low), float(high)),
    )
