"""Sets the weight of a plugin that has just been added to a model, by converting with one after another."""

from collections.abc import Sequence

from imeengine.engine.model import Model
from imeengine.evaluation.metrics import cer
from imeengine.files.tables import Pair
from imeengine_tools.tuning.judging import judged, reweighted

_FIRST_TRIED = (0.5, 0.25, 1.0, 2.0, 4.0, 0.125)  # the earlier wins a tie
_LEAST, _MOST = 2**-7, 2**7


def best_weight(model: Model, plugin_id: str, pairs: Sequence[Pair]) -> float:
    """Scores may be of any scale, so weights are doubled and halved until the best is not the outermost."""
    rates: dict[float, float] = {}
    untried = list(_FIRST_TRIED)
    while untried:
        rates |= {weight: cer(judged(reweighted(model, {plugin_id: weight}), pairs)) for weight in untried}
        best = min(rates, key=rates.__getitem__)
        untried = [
            weight for weight in (best / 2, best * 2) if weight not in rates and _LEAST <= weight <= _MOST
        ]
    return best
