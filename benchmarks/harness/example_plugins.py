"""Plugins in Python, to time."""

import zlib
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from imeengine import LatticeScorer, Scorer, Word
from imeengine.plugin_api.bases import Plugin


class NoNounPileups(Scorer):
    def score(self, state: bool | None, word: Word) -> tuple[float, Hashable]:
        return (-2.0 if state and word.is_content else 0.0), word.is_content


class NumpyNetwork(LatticeScorer):
    """An LSTM as a user might write it. Its weights are random: only its time is of interest."""

    UNITS, WORDS = 128, 50_000

    def __init__(self) -> None:
        random = np.random.default_rng(0)
        self.vectors = 0.1 * random.standard_normal((self.WORDS, self.UNITS), np.float32)
        self.gates = 0.1 * random.standard_normal((2 * self.UNITS, 4 * self.UNITS), np.float32)

    def _vectors(self, words: Sequence[Word]) -> Any:
        return self.vectors[[zlib.crc32(word.surface.encode()) % self.WORDS for word in words]]

    def start(self) -> Any:
        return np.zeros((2, self.UNITS), np.float32)

    def scores(self, states: Sequence[Any], words: Sequence[Word]) -> Any:
        return (np.array(states)[:, 0] * self._vectors(words)).sum(axis=1)

    def advance(self, states: Sequence[Any], words: Sequence[Word]) -> Any:
        output, memory = np.array(states).swapaxes(0, 1)
        write, keep, read, value = np.split(np.hstack([self._vectors(words), output]) @ self.gates, 4, axis=1)
        memory = memory / (1 + np.exp(-keep)) + np.tanh(value) / (1 + np.exp(-write))
        return np.stack([np.tanh(memory) / (1 + np.exp(-read)), memory], axis=1)


EXAMPLES: dict[str, Callable[[], Plugin]] = {"Scorer": NoNounPileups, "LatticeScorer": NumpyNetwork}
