"""Minimum sample risk (Gao et al. 2006, section 4.2.4 and figure 3).

Features are ranked by E, the errors that each removes alone (equation 20). The top ones are then chosen
greedily by α·E - (1 - α)·(mean correlation with those already chosen) (equations 21 and 22), and their
weights are set in turn by line search.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from imeengine_tools.discriminative.nbest_lists import Lists
from imeengine_tools.discriminative.stopping import Checkpoint
from imeengine_tools.numpy_helpers import Array, ranges
from imeengine_tools.tuning.line_search import Line, search_line

_ALPHA = 0.8
_CORRELATED_TOP = 1000
_PASSES = 3
_CHECKS_A_PASS = 12


class SampleRisk:
    """The current scores, and an inverted index from each feature to the sentences that hold it."""

    def __init__(self, lists: Lists, smoothing: float = 0) -> None:
        self.lists = lists
        self.scores = lists.base.copy()
        self.weights = np.zeros(len(lists.features))
        self._smoothing = smoothing
        self._columns = lists.values.tocsc()
        self._slopes = np.zeros(len(lists.base))

    def _cells(self, feature: int) -> tuple[Array, Array, Array]:
        """Return the candidates that have a feature, its values in them, and their sentences."""
        cells = slice(*self._columns.indptr[feature : feature + 2])
        rows = self._columns.indices[cells]
        sentences = self.lists.sentence[rows]
        return rows, self._columns.data[cells], sentences[np.diff(sentences, prepend=-1) != 0]

    def search(self, feature: int) -> Line:
        rows, values, sentences = self._cells(feature)
        self._slopes[rows] = values
        line = search_line(
            self.lists.starts, sentences, self.scores, self._slopes, self.lists.errors, self._smoothing
        )
        self._slopes[rows] = 0
        return line

    def step(self, feature: int, step: float) -> None:
        rows, values, _ = self._cells(feature)
        self.scores[rows] += step * values.astype(float)
        self.weights[feature] += step

    def helped(self, feature: int, step: float) -> Array:
        """Return the sentences in which a step would remove errors."""
        rows, values, sentences = self._cells(feature)
        starts, ends = self.lists.starts[sentences], self.lists.starts[sentences + 1]
        candidates = ranges(starts, ends)
        moved = self.scores[candidates]
        moved[np.searchsorted(candidates, rows)] += step * values
        firsts = np.cumsum(ends - starts) - (ends - starts)
        before, after = (
            self.lists.errors[candidates[np.lexsort((-scores, self.lists.sentence[candidates]))[firsts]]]
            for scores in (self.scores[candidates], moved)
        )
        found: Array = sentences[after < before]
        return found

    def promising(self) -> Array:
        """Only a feature that separates the current choice from a better candidate can remove an error."""
        lists = self.lists
        chosen = lists.best(self.scores)[lists.sentence]
        better = np.flatnonzero(lists.errors < lists.errors[chosen])
        return np.unique((lists.values[better] - lists.values[chosen[better]]).indices)


def select_features(risk: SampleRisk) -> list[int]:
    """Return the features that help alone, in the order in which to train them."""
    lines = {
        feature: line for feature in risk.promising().tolist() if (line := risk.search(feature)).gain > 0
    }
    ranked = sorted(lines, key=lambda feature: -lines[feature].gain)
    top, rest = ranked[:_CORRELATED_TOP], ranked[_CORRELATED_TOP:]
    if not top:
        return []
    helped = [risk.helped(feature, lines[feature].step) for feature in top]
    sizes = np.array([len(sentences) for sentences in helped])
    matrix = sparse.csr_array(
        (np.ones(sizes.sum()), np.concatenate(helped), np.r_[0, np.cumsum(sizes)]),
        shape=(len(top), len(risk.lists)),
    )
    correlation = (matrix @ matrix.T).toarray() / np.sqrt(np.maximum(np.outer(sizes, sizes), 1))
    merit = _ALPHA * np.array([lines[feature].gain for feature in top]) / lines[top[0]].gain
    overlap = np.zeros(len(top))
    chosen: list[int] = []
    while len(chosen) < len(top):
        index = int(np.argmax(merit - (1 - _ALPHA) * overlap / max(1, len(chosen))))
        chosen.append(top[index])
        merit[index] = -np.inf
        overlap += correlation[index]
    return chosen + rest


def minimum_sample_risk(lists: Lists, smoothing: float = 0) -> Iterator[Checkpoint]:
    risk = SampleRisk(lists, smoothing)
    features = select_features(risk)
    # Checks are dense at first, since the first few features bring most of the gain.
    checks = set(np.geomspace(1, max(1, len(features)), _CHECKS_A_PASS).round().astype(int).tolist())
    for iteration, feature in enumerate(features * _PASSES, 1):
        if (line := risk.search(feature)).gain > 0:
            risk.step(feature, line.step)
        if iteration in checks or iteration % len(features) == 0:
            yield iteration, risk.weights
