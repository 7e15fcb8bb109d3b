"""Sets a model's plugin weights by minimum error rate training (Och 2003)."""

from collections.abc import Collection, Sequence

import numpy as np

from imeengine import Engine
from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.evaluation.comparison import Comparison, compare
from imeengine.evaluation.metrics import judge
from imeengine.files.tables import Pair
from imeengine_tools.corpus.pairs import halves
from imeengine_tools.numpy_helpers import Array
from imeengine_tools.tuning.judging import judged, reweighted
from imeengine_tools.tuning.line_search import search_line
from imeengine_tools.workers import progress

_DEPTH = 10
_ROUNDS = 3
_DIRECTIONS = 40
# Plugin scores that tell one candidate from another → its errors.
_Pool = dict[tuple[float, ...], int]


def weights_of(model: Model) -> dict[str, float]:
    return {loaded.id: loaded.weight for loaded in model.scoring}


def cross_validate(model: Model, pairs: Sequence[Pair], only: Collection[str] = ()) -> Comparison:
    """Compare the model's weights with tuned ones, on rows that the tuning has not seen."""
    if len(pairs) < 2:
        raise InputError(
            "the text is too little: tuning is checked on held-out rows, so it needs at least two"
        )
    one, other = halves(pairs)
    before = judged(Engine(model), one + other)
    after = judged(reweighted(model, tune(model, other, only)), one)
    after += judged(reweighted(model, tune(model, one, only)), other)
    return compare(before, after)


def tune(model: Model, pairs: Sequence[Pair], only: Collection[str] = ()) -> dict[str, float]:
    """Return the weights that make the fewest errors on these rows.

    `only` lists the ids of those that may move. By default all do but the first, against which the beam's
    margin is measured. Each round converts with the last round's weights and adds the candidates it finds.
    """
    weights = np.array([loaded.weight for loaded in model.scoring])
    axes = np.eye(len(weights))
    axes = axes[[loaded.id in only for loaded in model.scoring]] if only else axes[1:]
    pools: list[_Pool] = [{} for _ in pairs]
    tried = []
    for number in range(_ROUNDS):
        errors = _extend_pools(model, weights, pairs, pools)
        tried.append((errors, weights))
        if number + 1 < _ROUNDS:
            weights = _optimise(pools, weights, axes)
    _, weights = min(tried, key=lambda result: result[0])
    return dict(zip(weights_of(model), weights.tolist(), strict=True))


def _extend_pools(model: Model, weights: Array, pairs: Sequence[Pair], pools: list[_Pool]) -> int:
    engine, total = reweighted(model, dict(zip(weights_of(model), weights.tolist(), strict=True))), 0
    for pair, pool in progress(zip(pairs, pools, strict=True), "converting", len(pairs)):
        candidates = engine.nbest(pair.reading, _DEPTH)
        errors = [judge(candidate.text, pair.references).errors for candidate in candidates]
        total += errors[0]
        for table, count in zip(engine.explain(candidates), errors, strict=True):
            totals = np.array([sum(table[loaded.id]) for loaded in model.scoring])
            pool.setdefault(tuple((totals / weights).round(3).tolist()), count)
    return total


def _optimise(pools: list[_Pool], weights: Array, axes: Array) -> Array:
    values = np.array([scores for pool in pools for scores in pool])
    errors = np.array([count for pool in pools for count in pool.values()])
    starts = np.cumsum([0, *map(len, pools)])
    random = np.random.default_rng(0)
    for direction in [*axes, *(random.normal(size=(_DIRECTIONS, len(axes))) @ axes), *axes]:
        # A step of 1 must remove one error in 500, so that weights do not chase noise.
        smoothing = errors[starts[:-1]].sum() / 500
        line = search_line(
            starts, np.arange(len(pools)), values @ weights, values @ direction, errors, smoothing
        )
        moved = (weights + line.step * direction).round(3)
        if line.gain > 0 and (moved * weights > 0).all():  # no plugin is turned against itself
            weights = moved
    return weights
