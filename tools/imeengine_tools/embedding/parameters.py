"""The numbers being trained, and how those of jobs that ran side by side become one set again."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from imeengine_plugins.kernels import vectors
from imeengine_tools.numpy_helpers import Array, save_array

_FIRST_SQUARE = 0.01  # Adagrad's sum before any step, which bounds the first ones


class Parameters(NamedTuple):
    own: Array
    """[part, dimension]: the vectors by which words are judged."""
    own_squares: Array
    context: Array
    """The same, for when they are the context."""
    context_squares: Array
    gates: Array
    """Two rows for each relation, and last the context that every word has."""

    @classmethod
    def initial(cls, parts: int, dimensions: int) -> "Parameters":
        """Near words start with more say than far ones."""
        random = np.random.default_rng(0)
        sizes = np.full((vectors.RELATION_COUNT, 2), 0.3)
        sizes[vectors.NEXT_RELATIONS], sizes[vectors.TOPIC_RELATION] = 0.6, 0.1
        gates = np.append(sizes, 0)[:, None] * random.normal(1, 0.3, (sizes.size + 1, dimensions))
        squares = np.full(parts, _FIRST_SQUARE, np.float32)
        context = 0.03 * random.standard_normal((parts, dimensions), np.float32)
        return cls(np.zeros_like(context), squares, context, squares.copy(), gates.astype(np.float32))

    def save(self, folder: Path) -> None:
        folder.mkdir(exist_ok=True)
        for name, array in self._asdict().items():
            save_array(folder / f"{name}.npy", array)

    @classmethod
    def load(cls, folder: Path) -> "Parameters":
        return cls(*(np.load(folder / f"{name}.npy") for name in cls._fields))

    def merged(self, results: Sequence["Parameters"]) -> "Parameters":
        """Each of `results` started from these. Their arrays are used up."""
        own = _merge(self.own, self.own_squares, [result[:2] for result in results])
        context = _merge(self.context, self.context_squares, [result[2:4] for result in results])
        return Parameters(*own, *context, np.mean([result.gates for result in results], axis=0))


def _merge(rows: Array, squares: Array, results: Sequence[tuple[Array, ...]]) -> tuple[Array, Array]:
    """Weight each row by how much each job learnt of it. A plain mean would dilute a rare word's steps."""
    gains = np.array([after - squares for _, after in results]) + np.float32(1e-12)
    total = gains.sum(axis=0)
    merged = np.zeros_like(rows)
    for (after, _), gain in zip(results, gains, strict=True):
        after *= (gain / total)[:, None]
        merged += after
    return merged, squares + total
