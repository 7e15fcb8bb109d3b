"""The averaged perceptron. On each sentence that the model gets wrong:

    plain rule (Collins 2002):                 λ += η · (f(reference) - f(chosen))
    delta rule (Gao et al. 2006, equation 17): the same, times score(chosen) - score(reference)

The result is the average of λ over all sentences and passes (equation 19).
"""

from collections.abc import Iterator

import numpy as np

from imeengine_tools.discriminative.loops import perceptron_pass
from imeengine_tools.discriminative.nbest_lists import Lists
from imeengine_tools.discriminative.stopping import Checkpoint

_MOST_PASSES = 40


def perceptron(lists: Lists, step: float, delta_rule: bool = False) -> Iterator[Checkpoint]:
    """Yield the averaged weights after each pass."""
    weights = np.zeros(len(lists.features))
    # The sum of each update times the sentences before it, from which the average follows at no cost.
    early = np.zeros_like(weights)
    random = np.random.default_rng(0)
    values = lists.values
    arrays = [
        np.asarray(part, np.int64) for part in (lists.starts, lists.references, lists.errors, values.indptr)
    ]
    for number in range(_MOST_PASSES):
        order = random.permutation(len(lists))
        columns = values.indices.astype(np.int32, copy=False)
        perceptron_pass(
            order,
            *arrays,
            columns,
            values.data,
            lists.base,
            weights,
            early,
            number * len(lists),
            step,
            delta_rule,
        )
        yield number + 1, weights - early / ((number + 1) * len(lists))
