"""Class-based adaptation (Ries 1997, section 2). Hats mark what is estimated on the target text.

p(c | classes of h) · p̂(w | c)
p(c | classes of h) · p̂(w | c, h),  where p̂(w | c, h) = p̂(w | h) / p̂(c | h)
"""

from dataclasses import replace

import numpy as np

from imeengine_tools.corpus.counts import Counts
from imeengine_tools.lm.backoff import BackoffModel
from imeengine_tools.lm.class_ngram import class_totals, within_class
from imeengine_tools.lm.kneser_ney import kneser_ney
from imeengine_tools.lm.levels import Level, Shape
from imeengine_tools.numpy_helpers import Array, group_pairs, sums


def _unigrams(counts: Counts, size: int) -> Array:
    return sums(counts.columns[-1], counts.count, size)


def class_mass(model: BackoffModel, classes: Array) -> BackoffModel:
    """Return p(c | h) = Σ p(w | h) over the words of c: itself a back-off model, with the same weights."""
    levels: list[Level] = []
    masses: list[Array] = []
    merged_below = np.zeros(0, np.int32)
    for depth, level in enumerate(model.levels):
        context, symbol, merged = group_pairs(level.context, classes[level.symbol])
        mass = sums(merged, model.probabilities[depth], len(context))
        if depth:  # the class's words that this context has not seen
            below = np.empty(len(context), np.int64)
            below[merged] = merged_below[level.lower]
            seen_below = sums(merged, model.probabilities[depth - 1][level.lower], len(context))
            mass += model.backoffs[depth][context] * np.maximum(masses[-1][below] - seen_below, 0)
        levels.append(Level(level.parent, level.link, context, symbol))
        masses.append(mass)
        merged_below = merged
    return BackoffModel(model.order, levels, masses, model.backoffs, Shape(targets=classes))


def adapt_classes(
    background: Counts, target: Counts, uniform: Array, classes: Array, with_history: bool
) -> dict[str, BackoffModel]:
    """Return the models that the `class-adapted` plugin multiplies, by their prefixes in its file."""
    shape = Shape(classes[:, None], classes)
    class_model = kneser_ney(background, class_totals(classes, uniform), shape=shape)
    # Words that the target lacks share what is left over as they do in the background.
    known = _unigrams(background, len(uniform))
    prior = (known + np.count_nonzero(known) * uniform) / (known.sum() + np.count_nonzero(known))
    if with_history:
        words = kneser_ney(target, prior)
        return {"": class_model, "target_": words, "mass_": class_mass(words, classes)}
    seen = _unigrams(target, len(uniform))
    spare = np.maximum(class_totals(classes, seen > 0), 1)[classes]  # Witten-Bell
    return {
        "": replace(class_model, emissions=within_class(classes, seen + spare * within_class(classes, prior)))
    }


def adapted_log_probabilities(models: dict[str, BackoffModel], stream: Array) -> Array:
    scores = [
        model.log_probabilities(stream) * (-1 if prefix == "mass_" else 1) for prefix, model in models.items()
    ]
    return np.asarray(np.sum(scores, axis=0))
