"""The word lattice of a reading, as programs see it: its good paths, with scores and posteriors."""

import math
from collections import defaultdict
from typing import NamedTuple

from imeengine.engine.lines.gaps import gap_word
from imeengine.engine.lines.line import Line
from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.lexicon.word import Word

DEFAULT_MARGIN = 10.0  # nats
Row = tuple[int, int, int, int, Word, float]
"""Source, target, start, end, word and score."""


class Arc(NamedTuple):
    """One word of a lattice, after one history. A word has an arc for each history that changes its score."""

    word: Word
    start: int
    end: int
    """With `start`, its place in the reading as that was given."""
    score: float
    """The weighted sum of every scorer's natural-log score. On a last word, it includes that of the end."""
    posterior: float
    """The share of the lattice's probability that lies on paths through this arc."""
    source: int
    target: int
    """The nodes that it joins. Every path leads from node 0 to the highest, and arcs lead upwards."""


def lattice(model: Model, line: Line, margin: float, temperature: float) -> list[Arc]:
    """Return the arcs in order of their sources."""
    if not margin >= 0:
        raise InputError(f"a lattice's margin must be 0 or more nats, not {margin}")
    if not 0 < temperature < math.inf:
        raise InputError(f"the temperature must be a positive number, not {temperature}")
    found = _with_gaps(line, model.searchers.arcs_within(line.query, margin) if line.query.text else [])
    numbers = {node: number for number, node in enumerate(sorted({0, *(row[1] for row in found)}))}
    arcs = [
        Arc(word, start, end, score, 0.0, numbers[source], numbers[target])
        for source, target, start, end, word, score in sorted(found, key=lambda row: row[:2])
    ]
    posteriors = _posteriors(arcs, temperature)
    return [arc._replace(posterior=posterior) for arc, posterior in zip(arcs, posteriors, strict=True)]


def _with_gaps(line: Line, rows: list[Row]) -> list[Row]:
    """Put the line's spaces back, as arcs that cost nothing. Node n becomes 2n, and 2n + 1 after a space."""
    starts, ends, gaps, found = line.letters.starts, line.letters.ends, line.gaps, []
    for source, target, start, end, word, score in rows:
        nodes = 2 * source + (start in gaps), 2 * target
        found.append((*nodes, starts[start], ends[end - 1], line.shown(word, start), score))
    for node, place in {(0, 0), *((row[1], row[3]) for row in rows)}:
        if place in gaps:
            found.append((2 * node, 2 * node + 1, *line.letters.gap_span(place), gap_word(gaps[place]), 0.0))
    return found


def best_path(arcs: list[Arc]) -> list[Arc]:
    best: dict[int, tuple[float, Arc | None]] = {0: (0.0, None)}
    for arc in arcs:
        score = best[arc.source][0] + arc.score
        if arc.target not in best or score > best[arc.target][0]:
            best[arc.target] = score, arc
    path, node = [], max(best)
    while last := best[node][1]:
        path.append(last)
        node = last.source
    return path[::-1]


def _log_add(one: float, other: float) -> float:
    return max(one, other) + math.log1p(math.exp(-abs(one - other)))


def _posteriors(arcs: list[Arc], temperature: float) -> list[float]:
    """The forward-backward algorithm."""
    last = max((arc.target for arc in arcs), default=0)
    before, after = (defaultdict(lambda: -math.inf, {node: 0.0}) for node in (0, last))
    for arc in arcs:
        before[arc.target] = _log_add(before[arc.target], before[arc.source] + arc.score / temperature)
    for arc in reversed(arcs):
        after[arc.source] = _log_add(after[arc.source], after[arc.target] + arc.score / temperature)
    return [
        math.exp(min(0, before[arc.source] + arc.score / temperature + after[arc.target] - before[last]))
        for arc in arcs
    ]
