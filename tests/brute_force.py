"""Enumerates every path of a lattice, for the search to be checked against."""

from imeengine.engine.scores import path_score
from imeengine.search.lattice import Lattice

KANA, KANJI = "あかさ", "一二三四五"


def every_text(model, query, score_of=path_score):
    """Return each text's best score."""
    lattice = Lattice(model.lexicon)
    lattice.build(query.text, False, list(query.placed), query.boundaries, query.fixed)
    paths = {0: [()]}
    for start, end, word in lattice.edges():
        paths.setdefault(end, []).extend((*path, word) for path in paths.get(start, ()))
    best = {}
    for path in paths[len(query.text)]:
        text, score = "".join(word.surface for word in path), score_of(model, path, query.context)
        best[text] = max(score, best.get(text, score))
    return best
