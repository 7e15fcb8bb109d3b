"""Applies rerankers to an n-best list."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import starmap

from imeengine.errors import ModelError, PluginError
from imeengine.plugin_api.bases import Candidate, Reranker
from imeengine.plugin_api.loaded import Loaded
from imeengine.plugin_api.slow_reranker import NBest, SlowReranker
from imeengine.search.kernel import Reach, within_reach
from imeengine.search.python_kernel import checked_score


@contextmanager
def blaming(loaded: Loaded) -> Iterator[None]:
    try:
        yield
    except ModelError:  # it names the file at fault, which says more
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise PluginError(f"plugin {loaded.id!r} failed in rerank(): {cause}") from error


def reranker_scores(loaded: Loaded, lists: Sequence[NBest]) -> list[list[float]]:
    """Return one reranker's unweighted scores."""
    plugin = loaded.plugin
    assert isinstance(plugin, Reranker)
    lists = [NBest(tuple(candidates), within_reach(Reach.LINE, context)) for candidates, context in lists]
    with blaming(loaded):
        found = (
            plugin.rerank_all(lists) if isinstance(plugin, SlowReranker) else starmap(plugin.rerank, lists)
        )
        tables = [list(map(checked_score, scores)) for scores in found]
        for scores, (candidates, _) in zip(tables, lists, strict=True):
            if len(scores) != len(candidates):
                raise ValueError(f"returned {len(scores)} scores for {len(candidates)} candidates")
    return tables


def rerank(rerankers: Sequence[Loaded], lists: Sequence[NBest]) -> list[list[Candidate]]:
    rescored = [list(candidates) for candidates, _ in lists]
    for loaded in rerankers:
        for candidates, scores in zip(rescored, reranker_scores(loaded, lists), strict=True):
            for index, (candidate, score) in enumerate(zip(candidates, scores, strict=True)):
                candidates[index] = candidate._replace(score=candidate.score + loaded.weight * score)
    return (
        [sorted(each, key=lambda candidate: -candidate.score) for each in rescored] if rerankers else rescored
    )
