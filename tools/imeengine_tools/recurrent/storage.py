"""Writes a trained network for the `recurrent` plugin, at a byte a number."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from imeengine.model_files.array_file import write_arrays
from imeengine_plugins.kernels.recurrent import COLUMNS_A_GROUP, SIZE_STEP
from imeengine_plugins.recurrent import KIND, MATRICES
from imeengine_plugins.word_parts import Part, key_of
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.numpy_helpers import Array

_LARGEST_WEIGHT = 127
_LARGEST_IN_A_VECTOR = 31  # six bits of a byte, so that a wheel compresses the other two away


class Weights(NamedTuple):
    """A matrix is [output, input]."""

    rare_parts: dict[Part, Array]
    """What each part adds to a rare word's vector and, last, to its bias."""
    vectors: Array
    biases: Array
    log_unigram: Array
    gate_biases: Array
    entry: Array
    recurrent: Array
    projection: Array


def _quantise(rows: Array, largest: int) -> tuple[Array, Array]:
    """Return whole numbers within ±largest, and each row's scale."""
    scales = np.maximum(abs(rows).max(axis=1), 1e-12) / largest
    return np.rint(rows / scales[:, None]).astype(np.int8), scales.astype(np.float32)


def _in_blocks(matrix: Array) -> Array:
    """Lay a matrix out in the order in which the kernel reads it."""
    blocks = matrix.reshape(len(matrix) // SIZE_STEP, SIZE_STEP, -1, COLUMNS_A_GROUP)
    return np.ascontiguousarray(blocks.swapaxes(1, 2))


def save_network(path: Path, vocabulary: Vocabulary, weights: Weights) -> None:
    meta, arrays = vocabulary.stored()
    dimensions, units = weights.projection.shape
    parts = sorted(weights.rare_parts, key=key_of)
    rows = np.reshape([weights.rare_parts[part] for part in parts], (-1, dimensions + 1))
    arrays["part_keys"] = np.array([key_of(part) for part in parts], np.uint32)
    arrays["vectors"], scales = _quantise(np.r_[weights.vectors, rows[:, :-1]], _LARGEST_IN_A_VECTOR)
    traits = scales, np.r_[weights.biases, rows[:, -1]], np.r_[weights.log_unigram, np.zeros(len(parts))]
    arrays["traits"] = np.column_stack(traits).astype(np.float32)
    arrays["gate_biases"] = weights.gate_biases.astype(np.float32)
    for name in MATRICES:
        codes, arrays[f"{name}_scales"] = _quantise(getattr(weights, name), _LARGEST_WEIGHT)
        arrays[name] = _in_blocks(codes)
    write_arrays(path, KIND, meta | {"units": units, "dimensions": dimensions}, arrays)
