"""Draws text from a stored n-gram. It stands in for a background corpus that users do not have."""

import numpy as np

from imeengine.lexicon.grammar import END, START
from imeengine_tools.lm.word_tree import WordTree
from imeengine_tools.numpy_helpers import Array, find_keys, pair_keys

_LONGEST_SENTENCE = 80
_MOST_REDRAWS = 20


class Sampler:
    def __init__(self, tree: WordTree) -> None:
        self._tree = tree
        self._random = np.random.default_rng(0)
        probabilities = np.exp(tree.score.astype(float))
        probabilities[START] = 0
        self._cumulative = np.r_[0, np.cumsum(probabilities)]
        self._arc_keys = pair_keys(
            np.repeat(np.arange(len(tree.parent)), np.diff(tree.first_arc)), tree.symbol
        )
        self._context_keys = np.r_[-1, pair_keys(tree.parent[1:], tree.link[1:])]

    def _draw(self, contexts: Array) -> Array:
        tree = self._tree
        low, high = self._cumulative[tree.first_arc[contexts]], self._cumulative[tree.first_arc[contexts + 1]]
        point = low + self._random.random(len(contexts)) * np.where(contexts == 0, high, 1)
        words: Array = tree.symbol[
            np.minimum(np.searchsorted(self._cumulative, point, "right"), len(tree.symbol)) - 1
        ]
        backing_off = np.flatnonzero((point >= high) & (contexts > 0))
        for _ in range(_MOST_REDRAWS):  # back-off mass belongs to the words that the context lacks
            if not len(backing_off):
                break
            words[backing_off] = self._draw(tree.parent[contexts[backing_off]])
            backing_off = backing_off[
                find_keys(self._arc_keys, pair_keys(contexts[backing_off], words[backing_off])) >= 0
            ]
        return words

    def stream(self, sentences: int) -> Array:
        """Return the model's word numbers, with END after each sentence."""
        text = np.full((sentences, _LONGEST_SENTENCE + 2), -1, np.int32)
        text[:, 0] = START
        going = np.arange(sentences)
        for position in range(1, _LONGEST_SENTENCE + 1):
            contexts, matching = np.zeros(len(going), np.int64), np.ones(len(going), bool)
            for back in range(1, min(self._tree.order, position + 1)):
                child = find_keys(self._context_keys, pair_keys(contexts, text[going, position - back]))
                matching &= child > 0
                contexts[matching] = child[matching]
            text[going, position] = self._draw(contexts)
            going = going[text[going, position] != END]
        text[going, -1] = END
        return np.asarray(text[:, 1:][text[:, 1:] >= 0], np.uint32)
