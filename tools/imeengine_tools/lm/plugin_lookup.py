"""Finds the language models among a loaded model's plugins."""

from collections.abc import Iterator

from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.plugin_api.loaded import Loaded
from imeengine_plugins.mixture import Mixture, is_probabilistic
from imeengine_plugins.ngram import LanguageModel
from imeengine_tools.model_folder import WORDS


def with_probabilities(model: Model) -> list[Loaded]:
    """Return the plugins whose scores are log probabilities."""
    lattice_scorers = [each for each in model.lattice_scorers if getattr(each.plugin, "probabilistic", False)]
    return [*filter(is_probabilistic, model.scorers), *lattice_scorers]


def word_model(model: Model, plugin_id: str | None = None) -> Loaded:
    """Return the language model with an id, or by default the model's main one."""
    found = with_probabilities(model) if plugin_id else list(filter(is_probabilistic, model.scorers))
    if not found:
        raise InputError(
            f"{model.manifest.folder}: has no language model; train one with `imeengine-train lm`"
        )
    if plugin_id and plugin_id not in (ids := [loaded.id for loaded in found]):
        raise InputError(
            f"the model has no language model {plugin_id!r}, only {', '.join(ids)}. "
            "A plugin whose scores are log probabilities says so with `probabilistic = True`"
        )
    return next((loaded for loaded in found if loaded.id == (plugin_id or WORDS)), found[0])


def language_models(loaded: Loaded) -> Iterator[LanguageModel]:
    if isinstance(loaded.plugin, Mixture):
        for component in loaded.plugin.components:
            yield from language_models(component)
    elif isinstance(loaded.plugin, LanguageModel):
        yield loaded.plugin
