"""Exchange clustering under the leaving-one-out criterion (Ries 1997, section 3). Hats mark the target.

    F =   Σ N̂(c1, c2) · ln(N(c1, c2) - 1 - b)     over class bigrams with N > 1
        + n̂1 · ln((n+ - 1) · b / (n0 + 1))        for the target's other class bigrams
        - Σ N̂(c) · ln(N(c) - 1)                   p(c2 | c1)'s denominators
        - Σ N̂(c) · ln(N̂(c) - 1)                   p̂(w | c)'s denominators

With the target equal to the background, this is Kneser and Ney's standard clustering.

The paper does not print its variant for p̂(w | c, previous word). Here a target bigram that occurs more
than once pays ln(N̂(previous word, c) - 1) in place of the last term. One that occurs once is unseen when
left out, so it backs off to p̂(w | c) and pays as before.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy import sparse

from imeengine.lexicon.grammar import END
from imeengine_tools.arrays import Array
from imeengine_tools.clustering.moves import DISCOUNT, Exchanger
from imeengine_tools.corpus.counts import Counts, bigram_matrix

_FIXED = END + 1  # <unk>, <s> and </s> keep classes of their own
_MOST_PASSES = 4


class Criterion:
    def __init__(
        self, background: sparse.csr_array, target: sparse.csr_array, on_bigrams: bool = False
    ) -> None:
        self.background, self.target = background, target
        self.repeated = target.multiply(target > 1).tocsr() if on_bigrams else sparse.csr_array(target.shape)

    def value(self, classes: Array, count: int) -> float:
        """Compute F from scratch."""
        members = sparse.csr_array(
            (np.ones(len(classes)), (np.arange(len(classes)), classes)), shape=(len(classes), count)
        )
        n, target = ((members.T @ table @ members).toarray() for table in (self.background, self.target))
        seen = int(np.count_nonzero(n))
        total = (target[n > 1] * np.log(n[n > 1] - 1 - DISCOUNT)).sum()
        total += target[n <= 1].sum() * np.log(max(seen - 1, 1) * DISCOUNT / (n.size - seen + 1))
        total -= (target.sum(axis=1) * _log_less_one(n.sum(axis=1))).sum()
        repeated = (self.repeated @ members).toarray()
        total -= ((target.sum(axis=0) - repeated.sum(axis=0)) * _log_less_one(target.sum(axis=0))).sum()
        return float(total - (repeated * _log_less_one((self.target @ members).toarray())).sum())

    def passes(self, classes: Array, count: int) -> Iterator[int]:
        """Move each word in turn to its best class, in place. Yield how many moved in each pass."""
        exchanger = Exchanger(self.background, self.target, self.repeated, classes, count, _FIXED)
        while True:
            yield exchanger.sweep()


def _log_less_one(counts: Array) -> Array:
    return np.asarray(np.log(np.maximum(counts - 1, 1)))


def _optimise(criterion: Criterion, classes: Array, count: int) -> Array:
    classes = classes.astype(np.int32)
    for moved in islice(criterion.passes(classes, count), _MOST_PASSES):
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
    return _optimise(
        Criterion(bigram_matrix(background, len(start)) + wanted, wanted, on_bigrams),
        start,
        int(start.max()) + 1,
    )
