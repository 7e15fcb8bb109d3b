"""Scores given words as the search would: in all, or plugin by plugin."""

from collections.abc import Sequence

from imeengine.engine.lines.gaps import is_gap
from imeengine.engine.model import Model
from imeengine.engine.plugin_selection import BONUS
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import Candidate
from imeengine.plugin_api.reranking import reranker_scores
from imeengine.plugin_api.slow_reranker import NBest

ScoreTable = dict[str, list[float]]
"""A plugin's id → its weighted score for each word, and then for the end."""
Paths = Sequence[Sequence[Word]]


def quick_table(model: Model, words: Sequence[Word], context: Sequence[Word] = ()) -> ScoreTable:
    """Return the scores of all but the lattice scorers, which are too slow to ask about many words."""
    return {
        loaded.id: [weight * score for score in kernel.fork().score_words(words, context)]
        for loaded, (kernel, weight) in zip(model.scorers, model.kernels, strict=True)
    }


def quick_score(model: Model, words: Sequence[Word], context: Sequence[Word] = ()) -> float:
    """As `path_score`, without the lattice scorers."""
    return _total(quick_table(model, words, context)) + sum(word.bonus for word in words)


def score_tables(model: Model, paths: Paths, context: Sequence[Word] = ()) -> list[ScoreTable]:
    """Return all the parts of the score that the search gives to each path."""
    tables = [quick_table(model, words, context) for words in paths]
    if model.lattice_scorers:
        found = model.searchers.lattice_scores(paths, context)
        for loaded, rows in zip(model.lattice_scorers, found, strict=True):
            for table, scores in zip(tables, rows, strict=True):
                table[loaded.id] = [loaded.weight * score for score in scores]
    for table, words in zip(tables, paths, strict=True):
        if any(word.bonus for word in words):
            table[BONUS] = [*(word.bonus for word in words), 0.0]
    return tables


def path_scores(model: Model, paths: Paths, context: Sequence[Word] = ()) -> list[float]:
    return list(map(_total, score_tables(model, paths, context)))


def path_score(model: Model, words: Sequence[Word], context: Sequence[Word] = ()) -> float:
    """Return the score that the search gives to exactly these words."""
    return path_scores(model, [words], context)[0]


def explain(model: Model, candidates: Sequence[Candidate], context: Sequence[Word]) -> list[ScoreTable]:
    """Return all the parts of each candidate's score. A reranker's stands at the end, and a gap's are 0."""
    searched = [
        each._replace(words=tuple(word for word in each.words if not is_gap(word))) for each in candidates
    ]
    tables = _explain(model, searched, context)
    for candidate, table in zip(candidates, tables, strict=True):
        for place, word in enumerate(candidate.words):
            for scores in table.values() if is_gap(word) else ():
                scores.insert(place, 0.0)
    return tables


def _explain(model: Model, candidates: Sequence[Candidate], context: Sequence[Word]) -> list[ScoreTable]:
    tables = score_tables(model, [candidate.words for candidate in candidates], context)
    searched = [
        candidate._replace(score=_total(table)) for candidate, table in zip(candidates, tables, strict=True)
    ]
    for loaded in model.rerankers:
        [scores] = reranker_scores(loaded, [NBest(searched, context)])
        for table, candidate, score in zip(tables, candidates, scores, strict=True):
            table[loaded.id] = [0.0] * len(candidate.words) + [loaded.weight * score]
    return tables


def _total(table: ScoreTable) -> float:
    return sum(map(sum, table.values()))
