"""Jelinek-Mercer interpolation and, over a class tree, the LIHLM (Zitouni and Zhou 2007).

    p(w | h) = (1 - λ(h)) · c(h w) / c(h) + λ(h) · p(w | parent of h)       (equations 6 to 8)

Contexts of one level share a λ if they are alike in count and in count per distinct word. The λs are
estimated by EM on held-out text. With `distinct`, which is not in the paper, a class counts each of its words
once, and every count is discounted: else an event seen once is rewarded again at each of the many levels.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from imeengine_tools.corpus.counts import Counts
from imeengine_tools.lm.backoff import BackoffModel, interpolate
from imeengine_tools.lm.levels import WORDS, Level, Shape, build_levels, locate
from imeengine_tools.numpy_helpers import Array, sums

_SIZES, _DENSITIES = 16, 16
_BUCKETS = _SIZES * _DENSITIES
# Each bucket starts with this many imagined events, so that one with no held-out data is sound.
_PRIOR_EVENTS = 2.0
_MOST_ITERATIONS = 60
_DISCOUNT = 0.75


def _buckets(level: Level) -> Array:
    """An unseen context gets the bucket after the last, whose λ is 1."""
    counts = level.by_context(level.count)
    totals = np.maximum(counts, 1)
    density = totals / np.maximum(level.by_context(level.count > 0), 1)
    size = np.minimum(np.log2(totals), _SIZES - 1).astype(int)
    return np.where(
        counts, size * _DENSITIES + np.minimum(2 * np.log2(density), _DENSITIES - 1).astype(int), _BUCKETS
    )


def _frequencies(level: Level, discount: float) -> Array:
    kept = np.maximum(level.count - discount, 0)
    return np.asarray(kept / np.maximum(level.by_context(kept), 1e-9)[level.context])


def em_steps(
    levels: list[Level], uniform: Array, held_out: Counts, shape: Shape = WORDS, discount: float = 0
) -> Iterator[tuple[Array, float]]:
    """Yield λ[level, bucket] with its objective: the held-out log likelihood, plus the prior's."""
    buckets, frequencies = [], []
    for level, (context, event) in zip(levels, locate(levels, held_out.columns, shape), strict=True):
        buckets.append(np.append(_buckets(level), _BUCKETS)[context])
        frequencies.append(np.append(_frequencies(level, discount), 0)[event])
    prior = np.tile(1 / (1 + 2 ** (np.arange(_DENSITIES) / 2)), _SIZES)  # Witten-Bell's estimate
    weights = np.tile(prior, (len(levels), 1))
    while True:
        lambdas = [np.append(row, 1)[bucket] for row, bucket in zip(weights, buckets, strict=True)]
        probabilities = [uniform[shape.symbols(held_out.columns[-1])]]
        for share, frequency in zip(lambdas, frequencies, strict=True):
            probabilities.append((1 - share) * frequency + share * probabilities[-1])
        penalty = _PRIOR_EVENTS * (prior * np.log(weights) + (1 - prior) * np.log1p(-weights)).sum()
        yield weights, float((held_out.count * np.log(probabilities[-1])).sum() + penalty)
        weights, reaching = weights.copy(), held_out.count
        for depth in reversed(range(len(levels))):
            passing = reaching * lambdas[depth] * probabilities[depth] / probabilities[depth + 1]
            passed, reached = (sums(buckets[depth], part, _BUCKETS + 1)[:-1] for part in (passing, reaching))
            weights[depth] = (passed + _PRIOR_EVENTS * prior) / (reached + _PRIOR_EVENTS)
            reaching = passing


def jelinek_mercer(
    counts: Counts,
    uniform: Array,
    held_out: Counts,
    shape: Shape = WORDS,
    final: Counts | None = None,
    distinct: bool = True,
) -> BackoffModel:
    """Fit the λs to `held_out`, which `counts` must not include. The model is of `final`, if given."""
    levels = build_levels(counts, len(uniform), shape, distinct)
    discount = _DISCOUNT if distinct and shape.steps > 1 else 0
    last = -np.inf
    steps = em_steps(levels, uniform, held_out, shape, discount)
    for weights, objective in islice(steps, _MOST_ITERATIONS):  # noqa: B007
        if objective - last < 2e-5 * held_out.count.sum():
            break
        last = objective
    if final:
        levels = build_levels(final, len(uniform), shape, distinct)
    lambdas = [np.append(row, 1)[_buckets(level)] for row, level in zip(weights, levels, strict=True)]
    own = [
        (1 - share[level.context]) * _frequencies(level, discount)
        for share, level in zip(lambdas, levels, strict=True)
    ]
    return BackoffModel(counts.order, levels, interpolate(levels, own, lambdas, uniform), lambdas, shape)
