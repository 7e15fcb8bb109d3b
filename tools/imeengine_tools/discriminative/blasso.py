"""BLasso, which approximates the lasso on ExpLoss (Gao, Suzuki and Yu 2006, section 4).

    forward:   the step of ±ε that lowers ExpLoss most (its optimal step, if that is smaller);
               then α = min(α, the drop in loss / the step's size)
    backward:  the step of ε towards zero that leaves the least ExpLoss,
               taken only if ExpLoss + α · Σ|λ| falls

F-Boosting is BLasso without backward steps.

The paper rates features by C⁺ and C⁻, which is exact only for values of ±1. Ours are counts, so the one that
rates best may gain next to nothing, and α would fall to that for good. So it is rated again, exactly.
One that is rated too low waits too long, so with large counts the path stays a little off the lasso's.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from imeengine_tools.discriminative.exp_loss import ExpLoss
from imeengine_tools.numpy_helpers import Array

# θ is 0 in the paper. This much of the loss keeps rounding from undoing the step just taken.
_TOLERANCE = 1e-9
_STEPS_TO_FORGET = 250  # how features were overrated, since that changes as the loss does


class Blasso:
    def __init__(self, loss: ExpLoss, epsilon: float = 0.5, backward: bool = True) -> None:
        self.loss = loss
        self.epsilon = epsilon
        self.alpha = np.inf
        self.backward_steps = 0
        self._backward = backward
        self._forward_gains = np.zeros(len(loss.weights))
        self._backward_gains = np.full(len(loss.weights), -np.inf)
        # How much too high a feature was last rated. Nearly every step touches a common feature, and without
        # this it would come first again each time, and cost a search over all its pairs.
        self._excess = np.zeros(len(loss.weights))
        self._rate(np.arange(len(loss.weights)))

    def _towards_zero(self, features: Array) -> Array:
        steps: Array = -np.clip(self.loss.weights[features], -self.epsilon, self.epsilon)
        return steps

    def _rate(self, features: Array) -> None:
        plus, minus = abs(self.loss.plus[features]) + 1e-300, abs(self.loss.minus[features]) + 1e-300
        steps = np.clip(0.5 * (np.log(plus) - np.log(minus)), -self.epsilon, self.epsilon)
        self._forward_gains[features] = self.loss.step_gains(features, steps) - self._excess[features]
        if self._backward:
            self._backward_gains[features] = -np.inf
            active = features[self.loss.weights[features] != 0]
            steps = self._towards_zero(active)
            # Per unit of Σ|λ|, so that a weight smaller than ε is compared fairly.
            self._backward_gains[active] = self.loss.step_gains(active, steps) / abs(steps)

    def _backward_step(self) -> tuple[int, float] | None:
        gains, checked = self._backward_gains, -1
        while gains[feature := int(gains.argmax())] > -self.alpha:
            step = float(self._towards_zero(np.array(feature)))
            if feature == checked:
                if (gains[feature] + self.alpha) * abs(step) <= _TOLERANCE * self.loss.total:
                    break
                self.backward_steps += 1
                return feature, step
            gains[feature], checked = -self.loss.change(feature, step) / abs(step), feature
        return None

    def _forward_step(self) -> tuple[int, float] | None:
        gains = self._forward_gains
        steps: dict[int, float] = {}
        while gains[feature := int(gains.argmax())] > _TOLERANCE * self.loss.total:
            if feature not in steps:
                steps[feature] = self.loss.exact_step(feature, self.epsilon)
                estimate, gains[feature] = gains[feature], -self.loss.change(feature, steps[feature])
                if gains[feature] < estimate * (1 - 1e-6):
                    self._excess[feature] += estimate - gains[feature]
                    continue
            self.alpha = min(self.alpha, gains[feature] / abs(steps[feature]))
            return feature, steps[feature]
        return None

    def steps(self) -> Iterator[tuple[int, float]]:
        """Take steps, and yield each as (feature, size)."""
        if not len(self.loss.weights):
            return
        for number in count(1):
            if number % _STEPS_TO_FORGET == 0:
                self._excess[:] = 0
                self._rate(np.arange(len(self.loss.weights)))
            if not (step := self._backward_step() or self._forward_step()):
                return
            self._excess[step[0]] = 0
            self._rate(self.loss.step(*step))
            yield step
