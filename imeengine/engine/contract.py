"""Lets an author check a plugin against what the engine relies on."""

import math
from collections.abc import Hashable, Iterable, Sequence

from imeengine.engine.engine import Engine
from imeengine.engine.model import Model
from imeengine.errors import ModelError, PluginError
from imeengine.lexicon.word import Word
from imeengine.model_files.manifest import ModelName
from imeengine.plugin_api.bases import (
    ANY_KIND,
    Candidate,
    CandidateSource,
    Loaded,
    NBest,
    Plugin,
    Reranker,
    Scorer,
    Setup,
    kind_of,
)
from imeengine.plugin_api.reranking import reranker_scores
from imeengine.plugin_api.source_calls import offered_candidates

_READINGS = ("きょうはいいてんきですね", "かんじ", "10まんえんのPCをかう😀", "ぬゔぉっ、漢字 a", "")


def check_plugin(
    plugin: Plugin | type[Plugin], readings: Iterable[str] = _READINGS, model: ModelName = None
) -> None:
    """Raise PluginError unless the plugin keeps the contract on these readings.

    Scores must be numbers and never NaN, states must be hashable, and a result must depend on the
    arguments alone: the search visits hypotheses in its own order, and merges those with equal states.
    """
    name = plugin.__name__ if isinstance(plugin, type) else type(plugin).__name__
    try:
        instance = plugin
        if isinstance(instance, type):
            lexicon = Model.load(model).lexicon
            instance = instance.from_setup(Setup({}, lexicon, list)) if kind_of(instance) else instance()
    except ModelError:
        raise
    except Exception as error:
        raise PluginError(f"plugin {name!r} failed to start: {type(error).__name__}: {error}") from error
    if not kind_of(type(instance)):
        raise PluginError(f"plugin {name!r} must be a subclass of {ANY_KIND}")
    engine = Engine(Model.load(model, [instance]))
    loaded = Loaded(name, instance, 1.0)
    for reading in readings:
        candidates = engine.nbest(reading, 10, context="それは")  # the engine checks each value itself
        if isinstance(instance, Scorer):
            _check_scorer(name, instance, candidates)
        elif isinstance(instance, Reranker):
            lists = [NBest(candidates, ())]
            if reranker_scores(loaded, lists) != reranker_scores(loaded, lists):
                raise PluginError(f"plugin {name!r} scored the same list for {reading!r} differently twice")
        elif isinstance(instance, CandidateSource):
            offered_candidates(loaded, reading)


def _check_scorer(name: str, scorer: Scorer, candidates: Sequence[Candidate]) -> None:
    calls: list[tuple[Hashable, Word, float, Hashable]] = []
    if scorer.start() != scorer.start():
        raise PluginError(f"plugin {name!r}: start() gives unequal states, so hypotheses would never merge")
    for candidate in candidates:
        state = scorer.start()
        for word in candidate.words:
            [score], [after] = scorer.score_all(state, [word])
            calls.append((state, word, score, after))
            state = after
        if scorer.finish(state) != scorer.finish(state):
            raise PluginError(f"plugin {name!r}: finish() depends on something other than the state")
    for state, word, score, after in reversed(calls):
        [again], [after_again] = scorer.score_all(state, [word])
        if not math.isclose(score, again, abs_tol=1e-9) or after != after_again:
            raise PluginError(
                f"plugin {name!r} gave two results for state {state!r} and {word!r}; "
                "keep all that the score depends on in the state, and give states value equality"
            )
        if scorer.probabilistic and score > 1e-6:
            raise PluginError(
                f"plugin {name!r} is probabilistic, but gave {word!r} a log probability above 0"
            )
