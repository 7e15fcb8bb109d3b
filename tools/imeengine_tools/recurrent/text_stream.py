"""The order in which a network reads its text: in short runs of sentences, drawn by the sources' weights.

Each run begins with START, where the network must forget what came before. Many begin at a phrase in the
middle of a sentence, since that is where people mostly start to convert.
"""

import numpy as np
import xxhash

from imeengine.lexicon.grammar import END, START
from imeengine_tools.corpus.shards import Corpus, Fold
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.lexicon.readings import share_in_roles
from imeengine_tools.numpy_helpers import Array, ranges

_SENTENCES_A_RUN = 2
_RUNS_CUT = 0.4  # the share of runs that lose their first words
_MOST_WORDS_CUT = 12
# A source that is read many times is learnt by heart, so the weights are evened out a little.
_WEIGHT_POWER = 0.75
_STOPS = ("。", "!", "?")


class TextStream:
    """It holds the text in memory, at four bytes a word, and as much again for one pass."""

    def __init__(self, corpus: Corpus, vocabulary: Vocabulary, without: Fold | None = None) -> None:
        is_stop = np.isin(vocabulary.words, _STOPS)
        self._opens_phrase = share_in_roles(vocabulary.lexicon, "content", "prefix")[vocabulary.tokens] > 0.5
        parts, lengths, weights = [], [], []
        for shard, tokens in zip(corpus.shards, corpus.streams(), strict=True):
            words = vocabulary.numbers[tokens[~without.of_stream(tokens)] if without else tokens]
            # Running text has nothing between its sentences, so END is kept only where it means a line break.
            kept = (words != END) | ~is_stop[np.roll(words, 1)]
            sentence_ends = np.cumsum(kept)[words == END]
            run_ends = np.r_[sentence_ends[_SENTENCES_A_RUN - 1 : -1 : _SENTENCES_A_RUN], sentence_ends[-1:]]
            parts.append(words[kept].astype(np.int32))
            lengths.append(np.diff(run_ends, prepend=0))
            weights.append(np.full(len(run_ends), shard.weight**_WEIGHT_POWER))
        self.words: Array = np.concatenate(parts)
        self._lengths: Array = np.concatenate(lengths)
        self._starts: Array = np.cumsum(self._lengths) - self._lengths
        self._times: Array = np.concatenate(weights)
        """How often each run is read in a pass, on average."""
        self._times *= len(self.words) / (self._times @ self._lengths)

    def digest(self) -> str:
        return xxhash.xxh3_64_hexdigest(self.words.data) + xxhash.xxh3_64_hexdigest(self._times.round(6).data)

    def one_pass(self, number: int) -> Array:
        """Return the words of a pass, which are the same each time that it is asked for."""
        random = np.random.default_rng(number)
        # One phase for all passes, so that a run of half weight is read in every other one.
        phase = np.random.default_rng(0).random(len(self._times))
        times = np.floor(phase + (number + 1) * self._times) - np.floor(phase + number * self._times)
        runs = random.permutation(np.repeat(np.arange(len(times)), times.astype(int)))
        chunks = np.array_split(runs, len(runs) // 100_000 + 1)  # an index takes twice a word's memory
        return np.concatenate([self._joined(chunk, random) for chunk in chunks])

    def _joined(self, runs: Array, random: np.random.Generator) -> Array:
        starts, lengths = self._starts[runs], self._lengths[runs]
        cuts = random.integers(np.minimum(lengths, _MOST_WORDS_CUT))
        is_cut = (random.random(len(runs)) < _RUNS_CUT) & self._opens_phrase[self.words[starts + cuts]]
        firsts, ends = starts + cuts * is_cut, starts + lengths
        return np.insert(self.words[ranges(firsts, ends)], np.cumsum(ends - firsts) - (ends - firsts), START)
