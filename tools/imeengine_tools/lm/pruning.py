"""Entropy pruning (Stolcke 1998): keep the n-grams whose loss would change the model most."""

import numpy as np

from imeengine_tools.lm.backoff import BackoffModel
from imeengine_tools.lm.levels import Level
from imeengine_tools.numpy_helpers import Array, find_pairs


def context_ngrams(levels: list[Level]) -> list[Array]:
    """For each context of a word model after the root, return the event one level down that spells it."""
    found = [levels[1].link] if len(levels) > 1 else []
    for depth in range(2, len(levels)):
        level, below = levels[depth], levels[depth - 1]
        shorter = found[-1][level.parent]  # the n-gram without its first word
        context = find_pairs(below.parent, below.link, levels[depth - 2].context[shorter], level.link)
        found.append(find_pairs(below.context, below.symbol, context, levels[depth - 2].symbol[shorter]))
    return found


def _entropy_change(model: BackoffModel, depth: int) -> Array:
    """The relative entropy from removing each event alone. The contexts' weights are their counts."""
    level, own = model.levels[depth], model.probabilities[depth]
    lower = model.probabilities[depth - 1][level.lower]
    left = np.maximum(1 - level.by_context(own), 1e-12)[level.context]
    left_below = np.maximum(1 - level.by_context(lower), 1e-12)[level.context]
    new_backoff = np.log((left + own) / (left_below + lower))
    change = own * (np.log(own / lower) - new_backoff)
    change += left * (np.log(left / left_below) - new_backoff)
    change *= level.by_context(level.mass)[level.context]
    return np.asarray(change, np.float32)


def most_informative(model: BackoffModel, max_ngrams: int) -> list[Array]:
    """Return which events to keep. All unigrams stay, and both ends of any n-gram that stays."""
    levels = model.levels
    worth = [np.full(len(levels[0].symbol), np.inf, np.float32)]
    worth += [_entropy_change(model, depth) for depth in range(1, len(levels))]
    for depth, spelt in reversed(list(enumerate(context_ngrams(levels), 1))):
        np.maximum.at(worth[depth - 1], levels[depth].lower, worth[depth])
        prefixes = spelt[levels[depth].context]
        worth[depth][prefixes < 0] = -np.inf  # only where counting had to drop rare n-grams
        np.maximum.at(worth[depth - 1], prefixes, worth[depth])
    threshold = np.partition(np.concatenate(worth), -max_ngrams - 1)[-max_ngrams - 1]
    return [(values > threshold) | (depth == 0) for depth, values in enumerate(worth)]


def without_pruned(model: BackoffModel, kept: list[Array]) -> BackoffModel:
    """Remove the events not kept, and the contexts that this empties."""
    levels, backoffs = [model.levels[0]], [model.backoffs[0]]
    numbers = np.zeros(1, np.int32)
    for level, keep, backoff in zip(model.levels[1:], kept[1:], model.backoffs[1:], strict=True):
        used = (level.by_context(keep) > 0) | (
            len(levels) == 1
        )  # the root keeps its children, to index them directly
        parents, numbers = numbers[level.parent[used]], np.cumsum(used, dtype=np.int32) - 1
        levels.append(Level(parents, level.link[used], numbers[level.context[keep]], level.symbol[keep]))
        backoffs.append(backoff[used])
    probabilities = [values[keep] for values, keep in zip(model.probabilities, kept, strict=True)]
    return BackoffModel(model.order, levels, probabilities, backoffs)
