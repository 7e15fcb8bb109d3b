"""ExpLoss = Σ exp(-margin) over pairs of a reference and a worse candidate (Gao et al. 2006, eq. 12).

It is kept up to date as single weights change, touching only the pairs that hold the feature and the
features that those pairs hold (Collins and Koo 2005).

A feature's value in a pair is a difference of counts, nearly always ±1. As in the papers, C⁺ and C⁻ sum
the loss of the pairs where it is positive and negative; the loss itself uses the exact values.
"""

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import logsumexp

from imeengine_tools.discriminative.loops import shift_margins
from imeengine_tools.discriminative.nbest_lists import Lists
from imeengine_tools.numpy_helpers import Array

# Below this the base model would count for nothing against the features.
_LEAST_BASE_WEIGHT = 0.02
# Sums that are updated by differences drift, and are recomputed after this many steps.
_STEPS_BETWEEN_REFRESHES = 2000


class ExpLoss:
    def __init__(self, lists: Lists) -> None:
        reference = lists.references[lists.sentence]
        worse = np.flatnonzero(lists.errors > lists.errors[reference])
        self._rows = -lists.values[worse]
        self._columns = self._rows.tocsc()
        self._arrays = [
            part
            for matrix in (self._columns, self._rows)
            for part in (matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data)
        ]
        base_margins = (lists.base[reference] - lists.base)[worse]
        self.base_weight = 1.0
        """λ0: set once, to the value that minimises the loss, and then fixed."""
        if len(worse):
            bounds = _LEAST_BASE_WEIGHT, 2
            self.base_weight = float(minimize_scalar(lambda x: logsumexp(-x * base_margins), bounds=bounds).x)
        self._base_margins = self.base_weight * base_margins
        self.weights = np.zeros(len(lists.features))
        self._steps = 0
        self._is_touched = np.zeros(len(self.weights), np.uint8)
        self._touched = np.zeros(len(self.weights), np.int32)
        self.refresh()

    def refresh(self) -> None:
        self._losses = np.exp(-(self._base_margins + self._rows @ self.weights))
        self.total = float(self._losses.sum())
        self.plus: Array = (self._rows > 0).T @ self._losses
        self.minus: Array = (self._rows < 0).T @ self._losses

    def change(self, feature: int, step: float) -> float:
        """Return exactly how much the loss would grow by a step."""
        cells = slice(*self._columns.indptr[feature : feature + 2])
        growth = np.expm1(-step * self._columns.data[cells].astype(float))
        return float((self._losses[self._columns.indices[cells]] * growth).sum())

    def step(self, feature: int, step: float) -> Array:
        """Change one weight, and return the features whose C⁺ or C⁻ changed."""
        self.weights[feature] += step
        growth, count = shift_margins(
            feature, step, *self._arrays, self._losses, self.plus, self.minus, self._is_touched, self._touched
        )
        self.total += growth
        self._steps += 1
        if self._steps % _STEPS_BETWEEN_REFRESHES == 0:
            self.refresh()
            return np.arange(len(self.weights))
        return self._touched[:count]

    def relative_weights(self) -> Array:
        """Return the weights scaled so that the base score's is 1."""
        return self.weights / self.base_weight

    def optimal_step(self, feature: int, smoothing: float) -> float:
        """Equation 13. Smoothing keeps it finite for a feature seen on one side only."""
        padding = smoothing * self.total + 1e-300
        return float(
            0.5 * np.log((max(self.plus[feature], 0) + padding) / (max(self.minus[feature], 0) + padding))
        )

    def exact_step(self, feature: int, largest: float) -> float:
        """Return the step of at most ±`largest` that leaves the least loss, whatever the feature's values."""
        cells = slice(*self._columns.indptr[feature : feature + 2])
        values, losses = self._columns.data[cells].astype(float), self._losses[self._columns.indices[cells]]

        def slope(step: float) -> float:
            return float(-(losses * values) @ np.exp(-step * values))

        end = -largest if slope(0) > 0 else largest
        return end if slope(end) * end <= 0 else float(brentq(slope, 0, end, xtol=1e-6))

    def optimal_gains(self, features: Array) -> Array:
        """How much each feature's optimal step would lower the loss: (√C⁺ - √C⁻)²."""
        gains: Array = (np.sqrt(abs(self.plus[features])) - np.sqrt(abs(self.minus[features]))) ** 2
        return gains

    def step_gains(self, features: Array, steps: Array) -> Array:
        """How much a given step of each feature would lower the loss."""
        gains: Array = -self.plus[features] * np.expm1(-steps) - self.minus[features] * np.expm1(steps)
        return gains
