"""Puts the finished stages of a build together as a model, with the recipe's weights and options."""

import shutil
from pathlib import Path
from typing import NamedTuple

from imeengine.lexicon.lexicon import Lexicon
from imeengine_plugins.context_vectors import COSTS
from imeengine_plugins.recurrent import Options
from imeengine_tools.build.recipe import Recipe
from imeengine_tools.lexicon.endings import write_with_endings
from imeengine_tools.model_folder import CLASSES, CONTEXT, RECURRENT, WORDS, Draft, Table


class Stages(NamedTuple):
    """Their files, which take these names in the model. A stage that was skipped has none."""

    words: Path
    linear: Path | None = None
    context: Path | None = None
    coherence: Path | None = None
    network: Path | None = None
    spread: Path | None = None


def _table(plugin: str, stage: str, weight: float, **options: object) -> Table:
    return {"id": plugin, "name": plugin, "weight": round(weight, 3), "file": f"{stage}.bin", **options}


def _plugins(recipe: Recipe, stages: Stages) -> list[Table]:
    words = _table(WORDS, "words", 1.0, name="kn", end_weight=recipe.end_weight)
    linear_weight, context_weight = recipe.linear_weight, recipe.context_weight
    if stages.network:  # it takes over some of the others' work, but not under --fast
        words |= {"weight": recipe.recurrent_leaves_ngram, "fast_weight": words["weight"]}
        linear_weight *= recipe.recurrent_leaves_linear
        context_weight *= recipe.recurrent_leaves_context
    plugins = [{"id": CLASSES, "name": "class-bigram", "weight": recipe.class_weight}, words]
    if stages.linear:
        plugins.append(_table("linear", "linear", linear_weight))
        if stages.context:  # the weights correct the vectors, and without them are not worth their time
            plugins[-1]["when_fast"] = False
    if stages.context:
        options = {key: getattr(recipe, key) for key in ("topic_weight", *COSTS)}
        plugins.append(_table(CONTEXT, "context", context_weight, **options))
    if stages.coherence:
        plugins.append(_table("coherence", "coherence", recipe.coherence_weight, when_fast=False))
    if stages.network:
        options = {key: getattr(recipe, f"recurrent_{key}") for key in Options._fields}
        plugins.append(_table(RECURRENT, "network", recipe.recurrent_weight, **options))
    if stages.spread:
        plugins.append(_table("spread", "spread", recipe.spread_weight, when_fast=False))
    return plugins


def describe(draft: Draft, recipe: Recipe, lexicon: Path, stages: Stages) -> None:
    write_with_endings(Lexicon(lexicon), draft.folder / "lexicon.bin")
    for name, path in stages._asdict().items():
        if path:
            shutil.copyfile(path, draft.folder / f"{name}.bin")
    table = {"description": recipe.description, "lexicon": "lexicon.bin"}
    search = {"width": recipe.width, "margin": recipe.margin}
    draft.describe({**table, "search": search, "plugin": _plugins(recipe, stages)})
