"""Exchange clustering under the leaving-one-out criterion (Ries 1997, section 3). Hats mark the target.

    F =   Σ N̂(c1, c2) · ln(N(c1, c2) - 1 - b)     over class bigrams with N > 1
        + n̂1 · ln((n+ - 1) · b / (n0 + 1))        for the target's other class bigrams
        - Σ N̂(c) · ln(N(c) - 1)                   p(c2 | c1)'s denominators
        - Σ N̂(c) · ln(N̂(c) - 1)                   p̂(w | c)'s denominators

With the target equal to the background, this is Kneser and Ney's standard clustering. Adaptive clustering
puts a flat floor in the second term's logarithm: in a table that is nearly full, the paper's estimate makes
an unseen class bigram worth more than a seen one, and words would move to where they have never been.

The paper does not print its variant for p̂(w | c, previous word). Here a target bigram that occurs more
than once pays ln(N̂(previous word, c) - 1) in place of the last term. One that occurs once is unseen when
left out, so it backs off to p̂(w | c) and pays as before.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy import sparse

from imeengine.lexicon.grammar import END
from imeengine_tools.clustering.moves import DISCOUNT, Exchanger
from imeengine_tools.clustering.tree import ClassTree
from imeengine_tools.corpus.counts import Counts, bigram_matrix
from imeengine_tools.numpy_helpers import Array

_FIXED = END + 1  # <unk>, <s> and </s> keep classes of their own
_MOST_PASSES = 4
_MOST_CLASSES = 5000  # in a level of a tree; the table of class bigrams takes 800 MB then
_SIGHTINGS_TO_MOVE = 2  # in the target. One cannot be left out, and says nothing of a word's class
_FLOOR = 2 - 1 - DISCOUNT  # what the rarest seen class bigram counts for


class Criterion:
    def __init__(
        self,
        background: sparse.csr_array,
        target: sparse.csr_array,
        on_bigrams: bool = False,
        floor: float = 0,
    ) -> None:
        self.background, self.target, self.floor = background, target, floor
        self.repeated = target.multiply(target > 1).tocsr() if on_bigrams else sparse.csr_array(target.shape)

    def value(self, classes: Array, count: int) -> float:
        """Compute F from scratch."""
        members = sparse.csr_array(
            (np.ones(len(classes)), (np.arange(len(classes)), classes)), shape=(len(classes), count)
        )
        n, target = ((members.T @ table @ members).toarray() for table in (self.background, self.target))
        seen = int(np.count_nonzero(n))
        total = (target[n > 1] * np.log(n[n > 1] - 1 - DISCOUNT)).sum()
        floor = self.floor or max(seen - 1, 1) * DISCOUNT / (n.size - seen + 1)
        total += target[n <= 1].sum() * np.log(floor)
        total -= (target.sum(axis=1) * _log_less_one(n.sum(axis=1))).sum()
        repeated = (self.repeated @ members).toarray()
        total -= ((target.sum(axis=0) - repeated.sum(axis=0)) * _log_less_one(target.sum(axis=0))).sum()
        return float(total - (repeated * _log_less_one((self.target @ members).toarray())).sum())

    def passes(self, classes: Array, count: int, homes: Array | None = None) -> Iterator[int]:
        """Move each word in turn to its best class, in place. Yield how many moved in each pass.

        `homes` is [word, (first, past the last)] of the classes open to it. By default, all are.
        """
        homes = np.tile([_FIXED, count], (len(classes), 1)) if homes is None else homes.copy()
        homes[:_FIXED] = 0
        exchanger = Exchanger(
            self.background, self.target, self.repeated, self.floor, classes, count, homes.astype(np.int32)
        )
        while True:
            yield exchanger.sweep()


def _log_less_one(counts: Array) -> Array:
    return np.asarray(np.log(np.maximum(counts - 1, 1)))


def _optimise(criterion: Criterion, classes: Array, count: int, homes: Array | None = None) -> Array:
    classes = classes.astype(np.int32)
    for moved in islice(criterion.passes(classes, count, homes), _MOST_PASSES):
        if moved * 100 < len(classes):
            break
    return np.unique(classes, return_inverse=True)[1]


def standard_classes(counts: Counts, size: int, count: int) -> Array:
    """Return each word's class. Words are numbered by frequency, so dealing them out is a fair start."""
    words = np.arange(size)
    start = np.where(words < _FIXED, words, _FIXED + (words - _FIXED) % count)
    bigrams = bigram_matrix(counts, size)
    return _optimise(Criterion(bigrams, bigrams), start, _FIXED + count)


def adaptive_classes(background: Counts, target: Counts, start: Array, on_bigrams: bool = False) -> Array:
    """Improve classes for a target. It is counted into the background, as leaving one out assumes."""
    wanted = bigram_matrix(target, len(start))
    criterion = Criterion(bigram_matrix(background, len(start)) + wanted, wanted, on_bigrams, _FLOOR)
    count = int(start.max()) + 1
    is_free = wanted.sum(axis=0) >= _SIGHTINGS_TO_MOVE
    return _optimise(criterion, start, count, np.outer(is_free, [_FIXED, count]))


def exchange_tree(counts: Counts, size: int, branching: int, depth: int, min_size: int = 2) -> ClassTree:
    """Split every class of a level at once: a word moves only among the children of its class."""
    bigrams = bigram_matrix(counts, size)
    criterion, classes = Criterion(bigrams, bigrams), np.zeros((size, depth), np.int64)
    parents = np.minimum(np.arange(size), _FIXED)
    for level in range(depth):
        members = np.bincount(parents)
        children = np.clip(members // min_size, 1, min(branching, max(1, _MOST_CLASSES // len(members))))
        firsts = np.cumsum(children) - children
        start = firsts[parents] + _rank_within(parents) % children[parents]
        homes = np.column_stack([firsts, firsts + children])[parents]
        found = _optimise(criterion, start, int(children.sum()), homes)
        classes[:, level] = parents = _without_small(found, parents, min_size)
    return ClassTree(classes)


def _without_small(classes: Array, parents: Array, min_size: int) -> Array:
    """Give the words of a class that is too small to its largest sibling."""
    sizes = np.bincount(classes)[classes]
    largest = np.empty(parents.max() + 1, np.int64)
    order = np.lexsort((classes, sizes))
    largest[parents[order]] = classes[order]  # the last one written stays
    return np.unique(np.where(sizes < min_size, largest[parents], classes), return_inverse=True)[1]


def _rank_within(groups: Array) -> Array:
    order = np.argsort(groups, kind="stable")
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return ranks
