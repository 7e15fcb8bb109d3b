"""Lets an author check a plugin against what the engine relies on."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from imeengine.engine.engine import Engine
from imeengine.engine.model import Model
from imeengine.errors import ModelError, PluginError
from imeengine.lexicon.word import Word
from imeengine.model_files.manifest import ModelName
from imeengine.plugin_api.bases import (
    ANY_KIND,
    CandidateSource,
    LatticeScorer,
    Plugin,
    Reranker,
    Scorer,
    Setup,
    kind_of,
)
from imeengine.plugin_api.loaded import Loaded
from imeengine.plugin_api.reranking import reranker_scores
from imeengine.plugin_api.slow_reranker import NBest
from imeengine.plugin_api.source_calls import offered_candidates

_READINGS = ("きょうはいいてんきですね", "かんじ", "10まんえんのPCをかう😀", "ぬゔぉっ、漢字 a", "")
# After any of these beginnings, the same long ending should leave a scorer in the same state.
_BEGINNINGS = ("私は", "彼は", "猫が", "昨日の", "記者の", "汽車の")
_ENDING = (
    "友達と駅で会って、近くの店で昼食を食べてから、図書館へ行って本を借り、"
    "公園を歩いて夕方に家へ帰り、宿題をして風呂に入った"
)
_TOLERANCE = 1e-3  # nats; a network's arithmetic varies a little with the size of its batch
_USE_LATTICE_SCORER = "A model with a long memory, such as a neural network, should be a LatticeScorer"

Paths = Sequence[Sequence[Word]]


def check_plugin(
    plugin: Plugin | type[Plugin], readings: Iterable[str] = _READINGS, model: ModelName = None
) -> None:
    """Raise PluginError unless the plugin keeps the contract on these readings.

    Scores must be numbers and never NaN, and a result must depend on the arguments alone. A Scorer's states
    must be hashable, must be equal only if all later scores are, and must forget the distant past.
    """
    name = plugin.__name__ if isinstance(plugin, type) else type(plugin).__name__
    instance = _started(name, plugin, model)
    engine = Engine(Model.load(model, [instance]))
    loaded = Loaded(name, instance, 1.0)
    paths: list[Sequence[Word]] = []
    for reading in readings:
        candidates = engine.nbest(reading, 10, context="それは")  # the engine checks each value itself
        paths += [candidate.words for candidate in candidates]
        if isinstance(instance, Reranker):
            lists = [NBest(candidates, ())]
            if reranker_scores(loaded, lists) != reranker_scores(loaded, lists):
                raise PluginError(f"plugin {name!r} scored the same list for {reading!r} differently twice")
        elif isinstance(instance, CandidateSource):
            offered_candidates(loaded, reading)
    converging = [(*engine.analyze(beginning), *engine.analyze(_ENDING)) for beginning in _BEGINNINGS]
    if isinstance(instance, Scorer):
        _check_repeatable(name, instance, paths)
        _check_equal_states(name, instance, [*paths, *converging])
        _check_merging(name, instance, converging)
    elif isinstance(instance, LatticeScorer):
        _check_batches(loaded, [*paths, *converging[:2]])


def _started(name: str, plugin: Plugin | type[Plugin], model: ModelName) -> Plugin:
    try:
        if isinstance(plugin, type):
            lexicon = Model.load(model).lexicon
            plugin = plugin.from_setup(Setup({}, lexicon, list)) if kind_of(plugin) else plugin()
    except ModelError:
        raise
    except Exception as error:
        raise PluginError(f"plugin {name!r} failed to start: {type(error).__name__}: {error}") from error
    if not kind_of(type(plugin)):
        raise PluginError(f"plugin {name!r} must be a subclass of {ANY_KIND}")
    return plugin


def _step(scorer: Scorer, state: Hashable, word: Word) -> tuple[float, Hashable]:
    [score], [after] = scorer.score_all(state, [word])
    return score, after


def _states(scorer: Scorer, words: Sequence[Word]) -> list[Hashable]:
    """Return the state before each word, and the last."""
    states = [scorer.start()]
    for word in words:
        states.append(_step(scorer, states[-1], word)[1])
    return states


def _check_repeatable(name: str, scorer: Scorer, paths: Paths) -> None:
    """The search visits hypotheses in its own order."""
    if scorer.start() != scorer.start():
        raise PluginError(
            f"plugin {name!r}: start() gives unequal states, so hypotheses would never merge; "
            f"give states value equality. {_USE_LATTICE_SCORER}"
        )
    calls: list[tuple[Hashable, Word, float, Hashable]] = []
    for words in paths:
        *states, last = _states(scorer, words)
        calls += [
            (state, word, *_step(scorer, state, word)) for state, word in zip(states, words, strict=True)
        ]
        if scorer.finish(last) != scorer.finish(last):
            raise PluginError(f"plugin {name!r}: finish() depends on something other than the state")
    for state, word, score, after in reversed(calls):
        again, after_again = _step(scorer, state, word)
        if not math.isclose(score, again, abs_tol=1e-9):
            raise PluginError(
                f"plugin {name!r} gave two results for state {state!r} and {word!r}; "
                "keep all that the score depends on in the state"
            )
        if after != after_again:
            raise PluginError(
                f"plugin {name!r} gave two results for the state after {word!r}, so hypotheses would never "
                f"merge; give states value equality. {_USE_LATTICE_SCORER}"
            )
        if scorer.probabilistic and score > 1e-6:
            raise PluginError(
                f"plugin {name!r} is probabilistic, but gave {word!r} a log probability above 0"
            )


def _check_equal_states(name: str, scorer: Scorer, paths: Paths) -> None:
    """The search keeps only one of any states that compare equal."""
    alike: defaultdict[Hashable, list[tuple[Hashable, Sequence[Word], Word | None]]] = defaultdict(list)
    for words in paths:
        for count, state in enumerate(_states(scorer, words)):
            alike[state].append((state, words[:count], words[count] if count < len(words) else None))
    for (kept, kept_words, _), *others in alike.values():
        for state, words, word in others:
            one, other = (
                _step(scorer, each, word)[0] if word else scorer.finish(each) for each in (kept, state)
            )
            if not math.isclose(one, other, abs_tol=_TOLERANCE):
                texts = ["".join(word.surface for word in each) for each in (kept_words, words)]
                raise PluginError(
                    f"plugin {name!r}: its states after {texts[0]!r} and {texts[1]!r} are equal, but score "
                    f"{repr(word.surface) if word else 'the end'} differently ({one:.3f} and {other:.3f}); "
                    f"make states equal only if all later scores are. {_USE_LATTICE_SCORER}"
                )


def _check_merging(name: str, scorer: Scorer, converging: Paths) -> None:
    """States that never merge fill the beam with near twins, and so do harm even with scores of zero."""
    if len({_states(scorer, words)[-1] for words in converging}) == len(converging):
        raise PluginError(
            f"plugin {name!r}: its states never merge, even after a whole sentence of the same words; "
            f"keep only the last few words in a state. {_USE_LATTICE_SCORER}"
        )


def _check_batches(loaded: Loaded, paths: Paths) -> None:
    """Paths share their beginnings' states, and are scored in whatever company the search has for them."""
    kernel = loaded.lattice_kernel()
    for words, together in zip(paths, kernel.fork().score_paths(paths), strict=True):
        [alone] = kernel.fork().score_paths([words])
        if any(
            abs(one - other) > _TOLERANCE * max(1, abs(one))
            for one, other in zip(alone, together, strict=True)
        ):
            raise PluginError(
                f"plugin {loaded.id!r} scores {''.join(word.surface for word in words)!r} differently alone "
                "and in a batch; return results in the order of the arguments, never change a state in "
                "place, and switch off any dropout"
            )
