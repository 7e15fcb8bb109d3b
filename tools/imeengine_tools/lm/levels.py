"""Counts arranged as a tree of contexts, a level for each thing known about the history.

For a word trigram p(w | u v) the levels know: nothing; v; u. A hierarchical model learns each word by
steps, from its broadest class down to the word itself. Every smoothing method here gives each level's
events a probability, and each of its contexts a weight for backing off to the level before.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from imeengine.lexicon.grammar import START
from imeengine_tools.corpus.counts import Counts
from imeengine_tools.numpy_helpers import Array, find_pairs, group_pairs, sums


def _nothing() -> Array:
    return np.zeros(0)


@dataclass
class Level:
    parent: Array
    """For each context, the one in the level before that it refines. Contexts sort by (parent, link)."""
    link: Array
    """For each context, the word or class that it adds."""
    context: Array
    """For each event, its context. Events sort by (context, symbol)."""
    symbol: Array
    """For each event, the word or class predicted."""
    lower: Array = field(default_factory=_nothing)
    """For each event, the same prediction in the level before."""
    count: Array = field(default_factory=_nothing)
    mass: Array = field(default_factory=_nothing)

    def by_context(self, values: Array | None) -> Array:
        """Add up a value of each event, or count the events, by context."""
        return sums(self.context, values, len(self.parent))


@dataclass(frozen=True)
class Shape:
    """How words are mapped before they are counted."""

    paths: Array | None = None
    """[word, step]: what is learnt of a history word at each step. By default, the word at once."""
    targets: Array | None = None
    """The symbol predicted for each word. By default, the word itself."""

    @property
    def steps(self) -> int:
        """Levels for each word of the history. All but the last are of classes."""
        return 1 if self.paths is None else int(self.paths.shape[1])

    def symbols(self, words: Array) -> Array:
        return words if self.targets is None else self.targets[words]

    def links(self, columns: list[Array]) -> Iterator[tuple[Array, Array]]:
        """For each level after the root, yield which n-grams reach it, and every n-gram's link to it."""
        reaching = np.ones(len(columns[0]), bool)
        for words in reversed(columns[:-1]):
            for step in [None] if self.paths is None else self.paths.T:
                yield reaching, words if step is None else step[words]
            reaching = reaching & (words != START)


WORDS = Shape()


def build_levels(
    counts: Counts, symbol_count: int, shape: Shape = WORDS, distinct: bool = False
) -> list[Level]:
    symbols = shape.symbols(counts.columns[-1]).astype(np.int32)
    zero = np.zeros(1, np.int32)
    root = Level(zero, zero, np.zeros(symbol_count, np.int32), np.arange(symbol_count, dtype=np.int32))
    root.count, root.mass = (
        sums(symbols, counts.count, symbol_count),
        sums(symbols, counts.mass, symbol_count),
    )
    levels = [root]
    contexts, events = np.zeros(len(symbols), np.int32), symbols.copy()
    for rows, links in shape.links(counts.columns):
        parent, link, contexts[rows] = group_pairs(contexts[rows], links[rows])
        if len(levels) == 1 and shape.paths is None and shape.targets is None:
            # With a context for every word, seen or not, the kernel finds each without a search.
            contexts[rows], link = links[rows], root.symbol
            parent = np.zeros_like(link)
        context, symbol, event = group_pairs(contexts[rows], symbols[rows])
        lower = np.empty(len(context), np.int32)
        lower[event] = events[rows]
        events[rows] = event
        count, mass = (
            sums(event, counts.count[rows], len(context)),
            sums(event, counts.mass[rows], len(context)),
        )
        levels.append(Level(parent, link, context, symbol, lower, count, mass))
    if distinct:
        _count_distinct_words(levels, shape.steps)
    return levels


def _count_distinct_words(levels: list[Level], steps: int) -> None:
    """In the levels of classes, count each event once for each word of the class that it followed.

    A class is only asked about events that its word lacks. Raw counts answer with the habits of the class's
    most frequent word, and so make the paper's HCLM worse than Katz.
    """
    for depth in range(len(levels) - 1, 1, -1):
        if (depth - 1) % steps:
            level = levels[depth]
            levels[depth - 1].count = sums(
                level.lower, level.count if depth % steps else None, len(levels[depth - 1].count)
            )


def locate(levels: list[Level], columns: list[Array], shape: Shape = WORDS) -> Iterator[tuple[Array, Array]]:
    """For each level, yield each given n-gram's context and event there, or -1 where it has none."""
    symbols = shape.symbols(columns[-1])
    contexts = np.zeros(len(symbols), np.int64)
    yield contexts, symbols
    for level, (rows, links) in zip(levels[1:], shape.links(columns), strict=True):
        contexts = np.where(rows, find_pairs(level.parent, level.link, contexts, links), -1)
        yield contexts, find_pairs(level.context, level.symbol, contexts, symbols)
