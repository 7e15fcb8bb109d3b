"""Small numpy idioms that the trainers share."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from imeengine.files.atomic_write import replacing

Array = NDArray[Any]


def save_array(path: Path, array: Array) -> None:
    """As `np.save`, whose error on a full disk names neither the file nor the cause."""
    array = np.ascontiguousarray(array)
    with replacing(path) as file:
        np.lib.format.write_array_header_1_0(file, np.lib.format.header_data_from_array_1_0(array))
        file.write(array.data)


def pair_keys(first: Array, second: Array) -> Array:
    """Pack pairs of 31-bit numbers into single keys that sort as the pairs do."""
    keys: Array = first.astype(np.int64) << 32 | second
    return keys


def group_pairs(first: Array, second: Array) -> tuple[Array, Array, Array]:
    """Return the distinct pairs in order, as two columns, and each given pair's index among them."""
    keys = pair_keys(first, second)
    order = np.argsort(keys)
    keys = keys[order]
    is_new = np.ones(len(keys), bool)
    is_new[1:] = keys[1:] != keys[:-1]
    keys = keys[is_new]
    index = np.empty(len(order), np.int32)
    index[order] = np.cumsum(is_new, dtype=np.int32) - 1
    return (keys >> 32).astype(np.int32), (keys & 0xFFFFFFFF).astype(np.int32), index


def find_keys(keys: Array, wanted: Array) -> Array:
    """Return the index of each wanted key among sorted, distinct keys, or -1."""
    if not len(keys):
        return np.full(len(wanted), -1)
    index = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[index] == wanted, index, -1)


def find_pairs(first: Array, second: Array, wanted_first: Array, wanted_second: Array) -> Array:
    """As `find_keys`, for pairs given as two columns."""
    return find_keys(pair_keys(first, second), pair_keys(wanted_first, wanted_second))


def sums(groups: Array, values: Array | None, size: int) -> Array:
    """Add up `values`, or count, by group."""
    return np.bincount(groups, values, size).astype(np.float64, copy=False)


def offsets(groups: Array, size: int) -> Array:
    """Return where each group starts in a sorted array of group numbers, and where the last ends."""
    return np.searchsorted(groups, np.arange(size + 1)).astype(np.uint32)


def ranges(starts: Array, ends: Array) -> Array:
    """Concatenate the ranges from each start to its end."""
    lengths = ends - starts
    indexes: Array = np.arange(lengths.sum()) + np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    return indexes


def even_codes(values: Array, bits: int) -> tuple[Array, Array]:
    """Return each value's index in a table of evenly spaced ones, and the table.

    Even steps bound the error of every value, and compress better than steps of equal population.
    """
    table = np.linspace(values.min(), values.max(), 1 << bits)
    codes = np.rint((values - table[0]) / max(table[1] - table[0], 1e-30)).astype(np.uint32)
    return codes, table.astype(np.float32)
