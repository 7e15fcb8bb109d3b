"""Minimum expected risk: the sample risk of MSR made smooth, so that all weights move at once.

    Σ over sentences  Σ over candidates  p(candidate) · errors(candidate)  +  penalty / 2 · Σ λ²

p is the softmax of the scores. The penalty keeps rare features small, which matters where the reference's
spelling is one of several good ones.
"""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import minimize

from imeengine_tools.discriminative.nbest_lists import Lists
from imeengine_tools.discriminative.stopping import Checkpoint
from imeengine_tools.numpy_helpers import Array

_MOST_ERRORS = 4  # a candidate, so that one wild sentence does not outweigh many near misses
_ITERATIONS = 30


def risk_and_gradient(weights: Array, lists: Lists, penalty: float) -> tuple[float, Array]:
    firsts, sentence = lists.starts[:-1], lists.sentence
    errors = np.minimum(lists.errors - lists.errors[lists.references][sentence], _MOST_ERRORS)
    scores = lists.scores(weights.astype(np.float32))
    shares = np.exp(scores - np.maximum.reduceat(scores, firsts)[sentence])
    shares /= np.add.reduceat(shares, firsts)[sentence]
    risks = np.add.reduceat(shares * errors, firsts)
    slopes = (shares * (errors - risks[sentence])).astype(np.float32)
    return float(
        risks.sum() + penalty / 2 * np.square(weights).sum()
    ), slopes @ lists.values + penalty * weights


def expected_risk(lists: Lists, penalty: float) -> Iterator[Checkpoint]:
    """Yield once: the penalty does the work of early stopping."""
    if len(lists.features):
        start = np.zeros(len(lists.features))
        found = minimize(
            risk_and_gradient, start, (lists, penalty), "L-BFGS-B", True, options={"maxiter": _ITERATIONS}
        )
        yield found.nit, found.x
