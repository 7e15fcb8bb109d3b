"""Katz back-off with Good-Turing discounts and, over a class tree, the HCLM (Zitouni and Zhou 2007).

    p(w | h) = d(c) · c(h w) / c(h)      if h w was seen            (equations 9 and 11)
               α(h) · p(w | parent of h)  otherwise                  (equations 12 and 13)

In a word model the parent of h drops its first word. In the HCLM it first replaces that word by its class,
then by that class's class, up to the root.
"""

import numpy as np

from imeengine_tools.corpus.counts import Counts
from imeengine_tools.lm.backoff import BackoffModel
from imeengine_tools.lm.levels import WORDS, Level, Shape, build_levels
from imeengine_tools.numpy_helpers import Array

_TRUSTED_ABOVE = 7  # counts above this are not discounted
_FALLBACK_DISCOUNT = 0.5


def good_turing(counts: Array) -> Array:
    """Return each count's discount d.

    On little text the counts of counts are ragged, and give a d outside (0, 1). The range that is
    discounted then shrinks until they do not, and as a last resort a fixed amount is subtracted.
    """
    whole = np.minimum(counts, _TRUSTED_ABOVE + 2).astype(np.int64)
    n = np.bincount(whole, minlength=_TRUSTED_ABOVE + 3).astype(float)
    for k in range(_TRUSTED_ABOVE, 1, -1):
        if not n[1 : k + 2].all() or (common := (k + 1) * n[k + 1] / n[1]) >= 1:
            continue
        r = np.arange(1, k + 1)
        d = ((r + 1) * n[r + 1] / (r * n[r]) - common) / (1 - common)
        if ((d > 0) & (d < 1)).all():
            table = np.ones(len(n))
            table[r] = d
            return np.asarray(table[whole])
    return np.asarray(1 - _FALLBACK_DISCOUNT / np.maximum(counts, 1))


def _discounted(level: Level) -> Array:
    kept = level.count * good_turing(level.count)
    totals = level.by_context(level.count)
    # A context whose events are all trusted would leave nothing for the unseen: it gets one more count.
    totals += totals - level.by_context(kept) < 1e-9
    return np.asarray(kept / totals[level.context])


def katz(counts: Counts, uniform: Array, shape: Shape = WORDS, distinct: bool = True) -> BackoffModel:
    """With `distinct`, a class predicts only what followed two of its words. Without, it is the paper's."""
    levels = build_levels(counts, len(uniform), shape, distinct)
    unigrams = _discounted(levels[0])
    probabilities, backoffs = [unigrams + (1 - unigrams.sum()) * uniform], [np.ones(1)]
    for depth, level in enumerate(levels[1:], 1):
        is_kept = level.count > (1 if distinct and depth % shape.steps else 0)
        own, lower = _discounted(level) * is_kept, probabilities[-1][level.lower]
        left = 1 - level.by_context(own)
        left_below = 1 - level.by_context(lower * is_kept)
        # A context that has seen every word has nowhere to send its spare mass, and keeps it.
        is_full = left_below < 1e-10
        backoffs.append(np.where(is_full, 1, left / np.maximum(left_below, 1e-10)))
        own /= np.where(is_full, 1 - left, 1)[level.context]
        probabilities.append(np.where(is_kept, own, backoffs[-1][level.context] * lower))
    return BackoffModel(counts.order, levels, probabilities, backoffs, shape)
