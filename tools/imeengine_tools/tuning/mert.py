"""Sets a model's plugin weights by minimum error rate training (Och 2003)."""

import logging
from collections.abc import Sequence

import numpy as np

from imeengine import Engine
from imeengine.engine.model import Model
from imeengine.evaluation.metrics import judge, normalise
from imeengine.files.tables import Pair
from imeengine_tools.numpy_helpers import Array
from imeengine_tools.tuning.line_search import search_line
from imeengine_tools.workers import progress

_DEPTH = 10
_ROUNDS = 3
_DIRECTIONS = 40
log = logging.getLogger(__name__)
# Plugin scores that tell one candidate from another → its errors.
_Pool = dict[tuple[float, ...], int]


def tune(model: Model, pairs: Sequence[Pair]) -> tuple[dict[str, float], float, float]:
    """Return the best weights, and the CER before and with them.

    The first plugin's weight stays, as the beam's margin is measured against it. Each round converts
    with the last round's weights and adds the candidates that it finds.
    """
    weights = np.array([loaded.weight for loaded in model.scoring])
    pools: list[_Pool] = [{} for _ in pairs]
    lengths = np.array([len(normalise(pair.references[0])) for pair in pairs])
    tried = []
    for number in range(_ROUNDS):
        errors = _extend_pools(model, weights, pairs, pools)
        tried.append((100 * errors / lengths.sum(), weights))
        log.info("CER %.3f with weights %s", *tried[-1])
        if number + 1 < _ROUNDS:
            weights = _optimise(pools, weights)
    cer, weights = min(tried, key=lambda result: result[0])
    ids = [loaded.id for loaded in model.scoring]
    return dict(zip(ids, weights.tolist(), strict=True)), float(tried[0][0]), float(cer)


def _extend_pools(model: Model, weights: Array, pairs: Sequence[Pair], pools: list[_Pool]) -> int:
    plugins = [
        loaded._replace(weight=float(weight)) for loaded, weight in zip(model.scoring, weights, strict=True)
    ]
    engine = Engine(Model(model.manifest, model.lexicon, plugins + model.sources))
    total = 0
    for pair, pool in progress(zip(pairs, pools, strict=True), "converting", len(pairs)):
        candidates = engine.nbest(pair.reading, _DEPTH)
        errors = [judge(candidate.text, pair.references).errors for candidate in candidates]
        total += errors[0]
        for table, count in zip(engine.explain(candidates), errors, strict=True):
            pool.setdefault(
                tuple(round(sum(table[loaded.id]) / loaded.weight, 3) for loaded in plugins), count
            )
    return total


def _optimise(pools: list[_Pool], weights: Array) -> Array:
    values = np.array([scores for pool in pools for scores in pool])
    errors = np.array([count for pool in pools for count in pool.values()])
    starts = np.cumsum([0, *map(len, pools)])
    random = np.random.default_rng(0)
    axes = np.eye(len(weights))[1:]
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
