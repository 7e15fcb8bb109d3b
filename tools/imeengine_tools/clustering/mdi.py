"""Top-down clustering by minimum discriminative information (Zitouni and Zhou 2007, section 5).

A word is its distributions of left and right neighbours (equation 14). Each node is split by k-means
under the KL distance (equation 17), which lowers the global discriminative information, GDI (equation 18).
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy import sparse

from imeengine.lexicon.grammar import END
from imeengine_tools.clustering.tree import ClassTree
from imeengine_tools.corpus.counts import Counts, bigram_matrix
from imeengine_tools.numpy_helpers import Array

# A centroid is the mean of its words (equation 20) and of this many imagined, average ones.
_SMOOTHING = 0.5
_MOST_ITERATIONS = 25
_LEAST_CHANGE = 1e-4  # of GDI, in nats a word
_CLASSES_AT_ONCE = 128  # bounds the dense table of centroids


def neighbour_distributions(counts: Counts, size: int) -> sparse.csr_array:
    bigrams = bigram_matrix(counts, size)
    sides = [sparse.diags_array(1 / np.maximum(side.sum(axis=1), 1)) @ side for side in (bigrams.T, bigrams)]
    return sparse.hstack(sides, format="csr").astype(np.float32)


def _closest(words: sparse.csr_array, totals: sparse.csr_array, average: Array) -> tuple[Array, float]:
    """Return each word's nearest centroid, and -GDI up to a constant, with the imagined words' share."""
    best, classes = np.full(words.shape[0], -np.inf), np.zeros(words.shape[0], np.int64)
    objective = 0.0
    for first in range(0, totals.shape[0], _CLASSES_AT_ONCE):
        centroids = totals[first : first + _CLASSES_AT_ONCE].T.toarray() + _SMOOTHING * average[:, None]
        logs = np.log(centroids / centroids.sum(axis=0), order="C")
        objective += _SMOOTHING * float((average[:, None] * logs).sum(dtype=float))
        fits = words @ logs
        better = fits.max(axis=1) > best
        best[better], classes[better] = fits.max(axis=1)[better], first + fits.argmax(axis=1)[better]
    return classes, objective + float(best.sum())


def _totals(words: sparse.csr_array, classes: Array, count: int) -> sparse.csr_array:
    members = (np.ones(len(classes), np.float32), (classes, np.arange(len(classes))))
    return sparse.csr_array(members, shape=(count, len(classes))) @ words


def _average(words: sparse.csr_array) -> Array:
    return np.asarray(words.mean(axis=0), np.float32)


def k_means_steps(words: sparse.csr_array, count: int) -> Iterator[tuple[Array, float]]:
    """Yield assignments, each with its objective. The first centroids are the words nearest the mean."""
    average = _average(words)
    own = words.copy()
    own.data = words.data * np.log(words.data / average[words.indices])
    totals = words[np.argsort(own.sum(axis=1), kind="stable")[:count]]
    while True:
        classes, objective = _closest(words, totals, average)
        yield classes, objective
        totals = _totals(words, classes, count)


def split(words: sparse.csr_array, most: int, min_size: int) -> Array:
    """Return a class, counted from 0, for each row."""
    count = min(most, words.shape[0] // min_size)
    if count < 2 or not words.nnz:
        return np.zeros(words.shape[0], np.int64)
    words = words[:, np.unique(words.indices)]
    last = -np.inf
    for classes, objective in islice(k_means_steps(words, count), _MOST_ITERATIONS):  # noqa: B007
        if objective - last < _LEAST_CHANGE * words.shape[0]:
            break
        last = objective
    # The paper starts again with one class fewer. Dissolving the small classes costs far less.
    sizes = np.bincount(classes, minlength=count)
    kept, orphans = np.flatnonzero(sizes >= min_size), np.flatnonzero(sizes[classes] < min_size)
    if len(orphans):
        classes[orphans] = kept[
            _closest(words[orphans], _totals(words, classes, count)[kept], _average(words))[0]
        ]
    return np.unique(classes, return_inverse=True)[1]


def mdi_tree(counts: Counts, size: int, branching: int, depth: int, min_size: int = 2) -> ClassTree:
    """Cluster a vocabulary of `size` words. A depth of 1 is a flat clustering."""
    words = neighbour_distributions(counts, size)
    classes = np.zeros((size, depth), np.int64)
    classes[: END + 1] = np.arange(END + 1)[:, None]
    nodes = [np.arange(END + 1, size)]
    for level in range(depth):
        children = []
        for members in nodes:
            parts = split(words[members], branching, min_size)
            children += [members[parts == part] for part in range(parts.max(initial=-1) + 1)]
        nodes = children
        for number, members in enumerate(nodes, END + 1):
            classes[members, level] = number
    return ClassTree(classes)
