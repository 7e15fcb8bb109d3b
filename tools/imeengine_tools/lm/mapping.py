"""Stochastic mapping from a background vocabulary to a target's (Ries 1997, section 4).

    p(w1, w2) = Σ p(w1 | w1') · p(w2 | w2') · p(w1', w2')
    p(w | w') = λ · (ι · [w = w'] + (1 - ι) · m(w | w')) + (1 - λ) · u(w)

EM fits m to the target's bigrams, with at most MAX_TARGETS words for each w'. The smoothing by u, the
target's unigram distribution, is what lets a new target enter. The share ι of the identity is ours: without
it, a word that a small target happens to lack is mapped away, and loses nearly all its probability.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from scipy import sparse

from imeengine.lexicon.grammar import END, POOLED_TOKENS, START
from imeengine_tools.corpus.counts import Counts, bigram_matrix
from imeengine_tools.lm.backoff import BackoffModel, interpolate
from imeengine_tools.lm.levels import Level
from imeengine_tools.numpy_helpers import Array, ranges, sums

MAX_TARGETS = 10
_LAMBDA = 0.9
_IDENTITY = 0.5
_STEPS = 5
_BLOCK_CELLS = 8_000_000  # of the dense vocabulary × vocabulary tables, at a time
_SMALLEST_COUNT = 0.05  # expected; rarer mapped bigrams are left to back-off


def _normalised(matrix: sparse.csr_array) -> sparse.csr_array:
    return sparse.csr_array(sparse.diags_array(1 / np.maximum(matrix.sum(axis=1), 1e-300)) @ matrix)


def _with_identity(matrix: sparse.csr_array) -> sparse.csr_array:
    return sparse.csr_array(_IDENTITY * sparse.eye_array(matrix.shape[0]) + (1 - _IDENTITY) * matrix)


class Mapping:
    def __init__(self, background: Counts, target: Counts, size: int) -> None:
        self.matrix = sparse.eye_array(size, format="csr")
        """m[w', w]. It starts as the identity."""
        self._background = bigram_matrix(background, size)
        self._target = bigram_matrix(target, size)
        self._joint = self._background / self._background.sum()
        unigrams = self._target.sum(axis=0) + self._target.sum(axis=1)
        self._unigrams = unigrams / unigrams.sum()
        step = max(1, _BLOCK_CELLS // size)
        self._blocks = [slice(start, min(size, start + step)) for start in range(0, size, step)]

    def _half_mapped(self, joint: sparse.csr_array, matrix: sparse.csr_array, rows: slice) -> Array:
        """Return p(w1', w2) for some w1'."""
        part = joint[rows]
        return np.asarray(
            _LAMBDA * (part @ matrix).toarray() + (1 - _LAMBDA) * np.outer(part.sum(axis=1), self._unigrams)
        )

    def _probabilities(self, matrix: sparse.csr_array) -> Array:
        """Return p(w1, w2) for each of the target's bigrams."""
        target, matrix = self._target, _with_identity(matrix)
        result, second = np.zeros(target.nnz), np.zeros(len(self._unigrams))
        for rows in self._blocks:
            half = self._half_mapped(self._joint, matrix, rows)
            second += half.sum(axis=0)
            pairs = matrix[rows].tocoo()
            starts, ends = target.indptr[pairs.col], target.indptr[pairs.col + 1]
            cells, pair = ranges(starts, ends), np.repeat(np.arange(pairs.nnz), ends - starts)
            result += sums(cells, pairs.data[pair] * half[pairs.row[pair], target.indices[cells]], target.nnz)
        first = np.repeat(self._unigrams, np.diff(target.indptr))
        return np.asarray(_LAMBDA * result + (1 - _LAMBDA) * first * second[target.indices])

    def _updates(self, probabilities: Array) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Return the paper's update cut to the best targets, and the plain EM update on the present ones."""
        ratios = self._target.copy()
        ratios.data = ratios.data / probabilities
        backward, whole = self._joint.T.tocsr(), _with_identity(self.matrix)
        open_rows, closed_rows = [], []
        for rows in self._blocks:
            gradient = self._half_mapped(self._joint, whole, rows) @ ratios.T
            gradient += self._half_mapped(backward, whole, rows) @ ratios
            current = self.matrix[rows].toarray()
            # A word that the background lacks has no gradient, and stays as it is.
            gradient += 1e-30
            closed_rows.append(sparse.csr_array(current * gradient))
            counts = (_LAMBDA * current + (1 - _LAMBDA) * self._unigrams) * gradient
            counts[:, [START, END]] = 0  # the ends of sentences map to themselves alone
            is_fixed = np.isin(np.arange(rows.start, rows.stop), (START, END)) | (
                gradient.max(axis=1) < 1e-29
            )
            counts[is_fixed] = current[is_fixed]
            if counts.shape[1] > MAX_TARGETS:
                np.put_along_axis(counts, np.argpartition(-counts, MAX_TARGETS)[:, MAX_TARGETS:], 0, axis=1)
            open_rows.append(sparse.csr_array(counts))
        return _normalised(sparse.vstack(open_rows, format="csr")), _normalised(
            sparse.vstack(closed_rows, format="csr")
        )

    def em_steps(self) -> Iterator[float]:
        """Yield the target's log likelihood, then improve the mapping, and so on."""
        probabilities = self._probabilities(self.matrix)
        while True:
            likelihood = float((self._target.data * np.log(probabilities)).sum())
            yield likelihood
            # Cutting to the best targets can lose likelihood. The plain update cannot.
            for self.matrix in self._updates(probabilities):  # noqa: B020
                probabilities = self._probabilities(self.matrix)
                if (self._target.data * np.log(probabilities)).sum() >= likelihood:
                    break

    def fit(self) -> None:
        for _ in islice(self.em_steps(), _STEPS + 1):  # the first value comes before any step
            pass

    def ranked_targets(self, words: Sequence[str]) -> list[tuple[str, float]]:
        """Return the words that others map to, by the background probability that they receive."""
        moved = self.matrix - sparse.diags_array(self.matrix.diagonal())
        received = self._joint.sum(axis=0) @ moved
        ranked = ((words[word], float(received[word])) for word in np.argsort(-received))
        return [(word, mass) for word, mass in ranked if mass > 0 and word not in POOLED_TOKENS]

    def model(self, uniform: Array) -> BackoffModel:
        """Return p(w2 | w1) as a Witten-Bell bigram over the mapped counts."""
        size, matrix = len(uniform), _with_identity(self.matrix)
        backward = matrix.T.tocsr()
        parts = []
        for rows in self._blocks:
            part = backward[rows] @ self._background @ matrix
            part.data[part.data < _SMALLEST_COUNT] = 0
            part.eliminate_zeros()
            parts.append(part)
        mapped = sparse.vstack(parts, format="csr")
        mapped.sort_indices()
        cells = mapped.tocoo()
        totals = backward @ self._background.sum(axis=1) + backward @ np.diff(self._background.indptr) + 1e-9
        own = _LAMBDA * cells.data / totals[cells.row]
        unigrams = self._joint.sum(axis=0) @ matrix + self._target.sum(axis=0) / self._target.sum()
        words, zero = np.arange(size), np.zeros(1, int)
        levels = [
            Level(zero, zero, np.zeros(size, int), words),
            Level(np.zeros(size, int), words, cells.row, cells.col, cells.col),
        ]
        weights = [np.array([0.01]), 1 - sums(cells.row, own, size)]
        return BackoffModel(
            2, levels, interpolate(levels, [0.99 * unigrams / unigrams.sum(), own], weights, uniform), weights
        )
