"""N-gram counts. Only the top order is kept: padded on the left with <s>, it implies all the others."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from imeengine.lexicon.grammar import END, START
from imeengine_tools.numpy_helpers import Array, group_pairs, sums


@dataclass(frozen=True)
class Counts:
    columns: list[Array]
    """The words of each distinct n-gram, a column a position, the predicted word last."""
    count: Array
    mass: Array
    """The count, with each occurrence weighted by its source."""

    @property
    def order(self) -> int:
        return len(self.columns)

    def regrouped(self, columns: list[Array]) -> "Counts":
        """Add up the rows that `columns`, taken or mapped from this table's own, make equal."""
        group = np.zeros(len(self.count), np.int32)
        for column in columns:
            group = group_pairs(group, column)[2]
        size = int(group.max(initial=-1)) + 1
        example = np.empty(size, np.int64)
        example[group] = np.arange(len(group))
        return Counts(
            [column[example] for column in columns],
            sums(group, self.count, size),
            sums(group, self.mass, size),
        )

    def shortened(self, order: int) -> "Counts":
        return self if order == self.order else self.regrouped(self.columns[-order:])


def ngram_columns(stream: Array, order: int) -> list[Array]:
    """Return each word of a stream of word numbers with its history."""
    columns = [stream.astype(np.int32)]
    while len(columns) < order:
        earlier = np.roll(columns[0], 1)
        earlier[(earlier == END) | (columns[0] == START)] = START
        earlier[:1] = START
        columns.insert(0, earlier)
    return columns


def count_ngrams(stream: Array, order: int) -> Counts:
    columns = ngram_columns(stream, order)
    ones = np.ones(len(stream), np.float32)
    return Counts(columns, ones, ones).regrouped(columns)


def bigram_matrix(counts: Counts, size: int) -> sparse.csr_array:
    """Return counts as [word, next word]."""
    return sparse.csr_array((counts.count.astype(float), tuple(counts.columns[-2:])), shape=(size, size))
