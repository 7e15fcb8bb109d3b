"""Class n-grams with Katz back-off (Zitouni and Zhou 2007, section 7B).

equation 21:  p(w | classes of the history)
equation 22:  p(w | class of w) · p(class of w | classes of the history)
"""

from dataclasses import replace

from imeengine_tools.corpus.counts import Counts
from imeengine_tools.lm.backoff import BackoffModel
from imeengine_tools.lm.katz import katz
from imeengine_tools.lm.levels import Shape
from imeengine_tools.numpy_helpers import Array, sums


def class_totals(classes: Array, values: Array) -> Array:
    return sums(classes, values, int(classes.max()) + 1)


def within_class(classes: Array, values: Array) -> Array:
    """Return each word's share of its class's total."""
    shares: Array = values / class_totals(classes, values).clip(1e-300)[classes]
    return shares


def word_given_classes(counts: Counts, uniform: Array, classes: Array) -> BackoffModel:
    return katz(counts, uniform, Shape(paths=classes[:, None]))


def class_given_classes(counts: Counts, uniform: Array, classes: Array) -> BackoffModel:
    model = katz(counts, class_totals(classes, uniform), Shape(classes[:, None], classes))
    unigrams = katz(counts.shortened(1), uniform).probabilities[0]
    return replace(model, emissions=within_class(classes, unigrams))
