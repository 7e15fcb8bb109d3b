"""Linear interpolation of models: p(w | h) = Σ λ_k · p_k(w | h), with the λs by EM on held-out text."""

from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np
from scipy.special import logsumexp

from imeengine_tools.numpy_helpers import Array

_MOST_ITERATIONS = 200


def mixed(log_probabilities: Array, weights: Array) -> Array:
    """`log_probabilities` is [model, word]."""
    return np.asarray(logsumexp(log_probabilities, axis=0, b=weights[:, None]))


def em_steps(log_probabilities: Array) -> Iterator[tuple[Array, float]]:
    """Yield weights, each with its mean log likelihood."""
    tops = log_probabilities.max(axis=0)
    scaled = np.exp(log_probabilities - tops)
    weights = np.full(len(scaled), 1 / len(scaled))
    while True:
        joint = weights[:, None] * scaled
        totals = joint.sum(axis=0)
        yield weights, float((np.log(totals) + tops).mean())
        weights = (joint / totals).mean(axis=1)


def mixture_weights(log_probabilities: Array) -> Array:
    for (_, before), (weights, after) in pairwise(islice(em_steps(log_probabilities), _MOST_ITERATIONS)):  # noqa: B007
        if after - before < 1e-7:
            break
    return weights
