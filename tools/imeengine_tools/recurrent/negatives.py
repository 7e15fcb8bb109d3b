"""The wrong words against which a network learns the right ones. The whole vocabulary would be too slow."""

import numpy as np
from scipy import sparse

from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.lexicon.readings import word_uses
from imeengine_tools.numpy_helpers import Array

_SHARED = 512  # words that stand in for the whole vocabulary, in one batch
_POWER = 0.75  # of a word's frequency, by which it is drawn


class SharedNegatives:
    """A sample of the vocabulary for a whole batch. The commonest words are always in it."""

    def __init__(self, unigram: Array) -> None:
        weights = unigram**_POWER
        self.chances: Array = np.zeros(len(weights))
        """That each word is in a sample."""
        for _ in range(20):
            is_sure = self.chances >= 1
            scale = (_SHARED - is_sure.sum()) / max(weights[~is_sure].sum(), 1e-30)
            self.chances = np.where(is_sure, 1, np.minimum(1, scale * weights))
        self._ends = np.cumsum(self.chances)

    def draw(self, random: np.random.Generator) -> Array:
        points = random.random() + np.arange(int(self._ends[-1]))
        return np.unique(np.searchsorted(self._ends, points).clip(max=len(self._ends) - 1))


class Homophones:
    """For each word of a text, another that is typed in the same way: the choice that conversion must make.

    A rival is drawn by its affinity to the word, which is the same both ways. So of the two, the right one is
    the likelier by its probability over its total affinity, and the scores stay log probabilities.
    """

    def __init__(self, vocabulary: Vocabulary, unigram: Array) -> None:
        used = word_uses(vocabulary)
        shape = len(vocabulary), int(used.reading.max(initial=0)) + 1
        masses = sparse.csr_array((used.mass, (used.token, used.reading)), shape=shape)
        typed = sparse.diags_array(unigram / np.maximum(masses.sum(axis=1), 1e-300)) @ masses
        affinities = sparse.triu(typed.power(_POWER) @ typed.power(_POWER).T, 1)
        affinities = sparse.csr_array(affinities + affinities.T)
        totals = affinities.sum(axis=1)
        self.has_rivals: Array = totals > 0
        self.log_totals: Array = np.log(np.where(self.has_rivals, totals, 1)).astype(np.float32)
        self._rivals, self._starts = affinities.indices, affinities.indptr
        # Each word's shares add up to 1, so one running sum serves them all.
        self._ends = np.cumsum(affinities.data / np.repeat(totals, np.diff(self._starts)))
        self._before = np.cumsum(self.has_rivals) - self.has_rivals

    def draw(self, words: Array, random: np.random.Generator) -> Array:
        """Every one of the words must have rivals."""
        places = np.searchsorted(self._ends, self._before[words] + random.random(len(words)))
        rivals: Array = self._rivals[places.clip(self._starts[words], self._starts[words + 1] - 1)]
        return rivals
