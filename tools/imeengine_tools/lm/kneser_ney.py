"""Interpolated modified Kneser-Ney (Chen and Goodman 1998), with source weights and pruning.

    p(w | h) = (c(h w) - D(c(h w))) / c(h) + γ(h) · p(w | shorter h)

Below the top order, c counts the distinct words before an n-gram, not its occurrences. With source
weights, counts and discounts are both scaled by the n-gram's average weight.
"""

import numpy as np

from imeengine_tools.corpus.counts import Counts
from imeengine_tools.lm.backoff import BackoffModel, interpolate
from imeengine_tools.lm.levels import WORDS, Level, Shape, build_levels
from imeengine_tools.lm.pruning import most_informative, without_pruned
from imeengine_tools.numpy_helpers import Array, sums

_FALLBACK_DISCOUNTS = np.array([0, 0.5, 1, 1.5])


def discounts(counts: Array) -> Array:
    """Return D for counts of 0, 1, 2, and 3 or more. Tiny or duplicated text gets fixed ones."""
    n = np.bincount(np.minimum(counts, 5).astype(np.int64), minlength=6).astype(float)
    if not n[1:5].all():
        return _FALLBACK_DISCOUNTS
    y = n[1] / (n[1] + 2 * n[2])
    found = np.array([0, *(k - (k + 1) * y * n[k + 1] / n[k] for k in (1, 2, 3))])
    return found if (found[1:] > 0).all() else _FALLBACK_DISCOUNTS


def _smooth(
    levels: list[Level], uniform: Array, kept: list[Array] | None = None, known: list[Array] | None = None
) -> tuple[list[Array], list[Array], list[Array]]:
    """Return each level's probabilities, back-off weights and discounts.

    A pruned n-gram hands its whole count down, and not just 1, since the shorter context now has to
    predict it (Siivola et al. 2007). Without that, pruned Kneser-Ney is worse than pruned Katz.
    """
    own, weights, used = [], [], []
    count, mass = levels[-1].count, levels[-1].mass
    for depth in reversed(range(len(levels))):
        level = levels[depth]
        used.append(known[depth] if known else discounts(count))
        share = mass * (1 - used[-1][np.minimum(count, 3).astype(np.int8)] / np.maximum(count, 1))
        if kept:
            share *= kept[depth]
        share /= np.maximum(level.by_context(mass), 1e-30)[level.context]
        own.append(share)
        weights.append(1 - level.by_context(share))
        if depth:
            below = levels[depth - 1]
            handed = np.where(kept[depth], 1, count) if kept else np.ones(len(count))
            # What is left of the raw counts belongs to n-grams that begin a sentence.
            size = len(below.count)
            mass = below.mass - sums(level.lower, level.mass - mass / count * handed, size)
            count = below.count - sums(level.lower, level.count - handed, size)
    return interpolate(levels, own[::-1], weights[::-1], uniform), weights[::-1], used[::-1]


def kneser_ney(
    counts: Counts, uniform: Array, max_ngrams: int | None = None, shape: Shape = WORDS
) -> BackoffModel:
    """`uniform` is the distribution that unigrams back off to."""
    levels = build_levels(counts, len(uniform), shape)
    probabilities, weights, used = _smooth(levels, uniform)
    model = BackoffModel(counts.order, levels, probabilities, weights, shape)
    if max_ngrams is None or model.ngram_count <= max_ngrams:
        return model
    kept = most_informative(model, max_ngrams)
    del probabilities, weights
    model.probabilities, model.backoffs = [], []
    model.probabilities, model.backoffs, _ = _smooth(levels, uniform, kept, used)
    return without_pruned(model, kept)
