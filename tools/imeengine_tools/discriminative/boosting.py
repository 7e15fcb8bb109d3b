"""Boosting, and two ways to slow it down (Gao, Suzuki and Yu 2006, sections 2 and 3).

Each iteration takes the feature whose optimal step δ would lower ExpLoss most, and adds to its weight:

    boosting:   δ, smoothed
    shrinkage:  ν · δ
    FSLR:       ε · sign(δ), or δ if that is smaller
"""

from collections.abc import Iterator

import numpy as np

from imeengine_tools.discriminative.exp_loss import ExpLoss
from imeengine_tools.discriminative.stopping import Checkpoint

MOST_ITERATIONS = 60_000
CHECK_EVERY = 250
# Just enough smoothing to keep an optimal step finite.
SLIGHT_SMOOTHING = 1e-9


def boosting_steps(
    loss: ExpLoss, smoothing: float = SLIGHT_SMOOTHING, shrinkage: float = 1.0, largest: float = np.inf
) -> Iterator[tuple[int, float]]:
    """Take steps, and yield each as (feature, size)."""
    gains = loss.optimal_gains(np.arange(len(loss.weights)))
    while len(gains) and gains[feature := int(gains.argmax())] > 1e-12 * loss.total:
        step = float(np.clip(shrinkage * loss.optimal_step(feature, smoothing), -largest, largest))
        step = descending(loss, feature, step)
        if not step:
            gains[feature] = 0
            continue
        touched = loss.step(feature, step)
        gains[touched] = loss.optimal_gains(touched)
        yield feature, step


def descending(loss: ExpLoss, feature: int, step: float) -> float:
    """Return the step, halved until the true loss falls, or 0. Counts beyond ±1 can make it overshoot."""
    for _ in range(4):
        if loss.change(feature, step) < -1e-13 * loss.total:
            return step
        step /= 2
    return 0.0


def checkpoints(loss: ExpLoss, steps: Iterator[tuple[int, float]]) -> Iterator[Checkpoint]:
    iteration = 0
    for iteration, _ in zip(range(1, MOST_ITERATIONS + 1), steps, strict=False):
        # Small sets can be overfitted within the first few hundred steps.
        if iteration % CHECK_EVERY == 0 or iteration in (10, 30, 100):
            yield iteration, loss.relative_weights()
    if iteration % CHECK_EVERY:
        yield iteration, loss.relative_weights()
