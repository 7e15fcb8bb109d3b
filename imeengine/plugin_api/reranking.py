"""Applies rerankers to an n-best list."""

from collections.abc import Sequence

from imeengine.errors import PluginError
from imeengine.lexicon.word import Word
from imeengine.plugin_api.kinds import Candidate, Loaded, Reranker
from imeengine.search.adapter import checked_score
from imeengine.search.kernel import Reach, within_reach


def reranker_scores(loaded: Loaded, candidates: Sequence[Candidate], context: Sequence[Word]) -> list[float]:
    """Return one reranker's unweighted scores."""
    assert isinstance(loaded.plugin, Reranker)
    context = within_reach(Reach.LINE, context)
    try:
        scores = [checked_score(score) for score in loaded.plugin.rerank(tuple(candidates), context)]
        if len(scores) != len(candidates):
            raise ValueError(f"returned {len(scores)} scores for {len(candidates)} candidates")
    except Exception as error:
        raise PluginError(
            f"plugin {loaded.id!r} failed in rerank(): {type(error).__name__}: {error}"
        ) from error
    return scores


def rerank(
    rerankers: Sequence[Loaded], candidates: list[Candidate], context: Sequence[Word]
) -> list[Candidate]:
    if not rerankers:
        return candidates
    totals = [candidate.score for candidate in candidates]
    for loaded in rerankers:
        for index, score in enumerate(reranker_scores(loaded, candidates, context)):
            totals[index] += loaded.weight * score
    rescored = [candidate._replace(score=total) for candidate, total in zip(candidates, totals, strict=True)]
    return sorted(rescored, key=lambda candidate: -candidate.score)
