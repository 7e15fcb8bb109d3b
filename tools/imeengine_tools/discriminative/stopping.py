"""Early stopping on held-out CER, and the curves that it leaves."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from imeengine_tools.discriminative.nbest_lists import Lists
from imeengine_tools.numpy_helpers import Array

# Trainers take their weights at face value. Where references are noisy, a part of them does better.
_SCALES = (1.0, 0.5, 0.25)
Checkpoint = tuple[int, Array]
"""An iteration's number, and the weights after it."""


class Point(NamedTuple):
    iteration: int
    cer: float
    l1: float


class Run(NamedTuple):
    weights: Array
    best: Point
    curve: list[Point]
    setting: float
    earlier: list[Array]
    """The weights at a few of the checkpoints before the best, ever further apart."""


def stop_early(checkpoints: Iterable[Checkpoint], held_out: Lists, patience: int, setting: float) -> Run:
    """Follow a trainer until `patience` checkpoints in a row bring nothing, and return its best weights."""
    best_weights = np.zeros(len(held_out.features))
    curve = [Point(0, held_out.cer(held_out.starts[:-1]), 0.0)]
    best, kept = 0, {}
    for iteration, weights in checkpoints:
        added = held_out.values @ weights
        cer, scale = min(
            (held_out.cer(held_out.best(held_out.base + scale * added)), scale) for scale in _SCALES
        )
        curve.append(Point(iteration, cer, float(abs(weights).sum())))
        if (len(curve) - 1).bit_count() == 1:
            kept[len(curve) - 1] = scale * weights
        if cer < curve[best].cer:
            best, best_weights = len(curve) - 1, scale * weights
        elif len(curve) - 1 - best >= patience:
            break
    return Run(best_weights, curve[best], curve, setting, [kept[at] for at in kept if at < best])
