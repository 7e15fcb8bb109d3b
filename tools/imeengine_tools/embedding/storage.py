"""Writes trained vectors for the `context-vectors` plugin, at four bits a number."""

from pathlib import Path

import numpy as np

from imeengine.model_files.array_file import write_arrays
from imeengine_plugins.context_vectors import KIND
from imeengine_tools.embedding.training import Vectors
from imeengine_tools.numpy_helpers import Array, even_codes

# The step between 16 even levels that loses least of a normal variable, in its standard deviations.
_STEP = 0.335
_LARGEST_GATE = 2**15 - 1
_TINY = 1e-6


def _quantise(vectors: Array) -> tuple[Array, Array, Array]:
    """Return bytes that each hold two codes, and the scale of each word and of each dimension."""
    dimensions = np.sqrt(np.square(vectors).mean(axis=0)) + _TINY
    vectors = vectors / dimensions
    steps = _STEP * np.sqrt(np.square(vectors).mean(axis=1)) + _TINY
    low, high = np.hsplit(np.clip(np.floor(vectors / steps[:, None]) + 8, 0, 15).astype(np.uint8), 2)
    return low | high << 4, steps / 2, dimensions


def save_vectors(path: Path, vectors: Vectors) -> None:
    own, own_scales, own_dimensions = _quantise(vectors.own)
    context, context_scales, context_dimensions = _quantise(vectors.context)
    gates = vectors.gates * own_dimensions * context_dimensions
    gate_step = abs(gates).max() / _LARGEST_GATE
    # A product has two scales, so each takes the root of the gates' own.
    logs = np.log(np.concatenate([own_scales, context_scales]) * np.sqrt(gate_step))
    scale_codes, log_scales = even_codes(np.maximum(logs, logs.max() - 8), 8)
    bias_codes, biases = even_codes(vectors.biases, 8)
    meta, arrays = vectors.vocabulary.stored()
    arrays |= {
        "traits": np.column_stack([vectors.kinds, bias_codes, *np.split(scale_codes, 2)]).astype(np.uint8),
        "vectors": np.hstack([own, context]),
        "gates": np.rint(gates / gate_step).astype(np.int16),
        "biases": biases,
        "scales": np.exp(log_scales),
    }
    write_arrays(path, KIND, meta, arrays)
