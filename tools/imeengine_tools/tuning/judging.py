"""Converts pairs with a model, and judges each output."""

from collections.abc import Mapping, Sequence

from imeengine import Engine
from imeengine.engine.model import Model
from imeengine.evaluation.metrics import Judgement, judge
from imeengine.files.tables import Pair
from imeengine.model_files.manifest import ModelName
from imeengine_tools.workers import progress


def judged(model: ModelName | Engine, pairs: Sequence[Pair]) -> list[Judgement]:
    engine = model if isinstance(model, Engine) else Engine.load(model)
    rows = progress(pairs, "converting")
    return [judge(engine.convert(reading), references) for reading, references in rows]


def reweighted(model: Model, weights: Mapping[str, float]) -> Engine:
    """Return the model with other weights for the plugins with these ids. No plugin is loaded again."""
    plugins = [
        loaded._replace(weight=weights.get(loaded.id, loaded.weight))
        for loaded in (*model.scoring, *model.sources)
    ]
    return Engine(Model(model.manifest, model.lexicon, plugins))
