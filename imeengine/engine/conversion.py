"""Converts a query: the search, and then the rerankers."""

from collections.abc import Sequence

from imeengine import limits
from imeengine.engine.model import Model
from imeengine.engine.steering import steered
from imeengine.errors import InputError
from imeengine.plugin_api.bases import Candidate
from imeengine.plugin_api.reranking import rerank
from imeengine.plugin_api.slow_reranker import NBest
from imeengine.search.query import Query


def best_text(model: Model, query: Query) -> str:
    return nbest(model, query, 1)[0].text if model.rerankers else model.searchers.best_text(query)


def nbest(model: Model, query: Query, n: int) -> list[Candidate]:
    """Return the best distinct texts, reranked."""
    return nbest_of_each(model, [query], n)[0]


def nbest_of_each(model: Model, queries: Sequence[Query], n: int) -> list[list[Candidate]]:
    """As `nbest`, but a slow reranker sees all the lists at once."""
    searched = [NBest(before_reranking(model, query, n), query.context) for query in queries]
    lists = rerank(model.rerankers, searched)
    for loaded in model.slow_rerankers:
        lists = [
            steered(loaded, model.lexicon, query, ranked, lambda steered: _searched(model, steered, 1)[0])
            for query, ranked in zip(queries, lists, strict=True)
        ]
    return [candidates[:n] for candidates in lists]


def before_reranking(model: Model, query: Query, n: int) -> list[Candidate]:
    """Return the search's n best, or as many as the rerankers want if that is more."""
    if not 1 <= n <= limits.NBEST:
        raise InputError(f"n-best size must be from 1 to {limits.NBEST:,}, not {n}")
    most = limits.most_candidates(query.text)
    if n > most:
        raise InputError(f"a line of {len(query.text):,} characters allows an n-best size of at most {most}")
    depth = max((getattr(loaded.plugin, "depth", 1) for loaded in model.rerankers), default=1)
    return _searched(model, query, max(n, min(depth, most, limits.NBEST)))


def _searched(model: Model, query: Query, n: int) -> list[Candidate]:
    paths = model.searchers.nbest(query, n)
    return [Candidate("".join([word.surface for word in words]), score, words) for score, words in paths]
