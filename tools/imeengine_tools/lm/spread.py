"""Measures how widely words and whole phrases are used, for the `spread` plugin.

A count misleads, since one long text about coins can put 硬貨 above 効果. A *spread* is the sum, over the
parts of the text, of the square root of the count in each, so it favours what many writers use. The other
scorers have learnt from counts, so a score here rises with the spread and falls with the count.
"""

from itertools import groupby
from pathlib import Path

import numpy as np

from imeengine.lexicon.grammar import END, UNKNOWN
from imeengine.lexicon.lexicon import Lexicon
from imeengine.model_files.array_file import write_arrays
from imeengine_plugins.kernels.spread import HASH_FACTOR, LONGEST_PHRASE, SCORE_STEP
from imeengine_plugins.spread import KIND
from imeengine_tools.corpus.annotation import AFTER_NOUNS
from imeengine_tools.corpus.shards import Corpus
from imeengine_tools.lexicon.readings import share_in_roles
from imeengine_tools.numpy_helpers import Array

# People also convert a noun before they type its particle. Each such phrase counts this much for its noun.
_BARE_NOUN_SHARE = 0.1
# These were fitted on held-out text, beside the other scorers. They are nats, or nats for each factor of e.
_WORD_SPREAD, _WORD_COUNT, _WORD_COST = 1.9, 1.07, 3.8
_PHRASE_SPREAD, _PHRASE_BONUS = 1.25, 1.0
_PHRASE_BURST = 1.5  # taken off for a count that is high beside the spread
# Most input has a particle or an ending, so one word alone is the less likely, unless it is a common one.
_LONE_WORD_COST, _LONE_WORD_SPREAD = 4.0, 1.7


def _hashes(stream: Array, starts: Array, ends: Array) -> Array:
    hashes = np.zeros(len(starts), np.uint32)
    for place in range(LONGEST_PHRASE):
        goes_on = starts + place < ends
        hashes[goes_on] = hashes[goes_on] * np.uint32(HASH_FACTOR) + stream[starts[goes_on] + place] + 1
    return hashes


class _PhraseCounter:
    """A stream shows no classes, so each token is taken to have its usual role."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._is_sign, self._is_function, self._is_prefix, self._is_number, self._opens = (
            share_in_roles(lexicon, *roles) > 0.5
            for roles in (["symbol"], ["function"], ["prefix"], ["number"], ["content", "prefix", "number"])
        )
        self._is_sign[END] = True
        self._particles = [lexicon.token(particle) for particle in AFTER_NOUNS]

    def _cut(self, stream: Array) -> tuple[Array, Array]:
        """Return starts and ends. A phrase ends at a sign, or where another opens after a function word."""
        is_sign = self._is_sign[stream]
        is_cut = is_sign[:-1] | is_sign[1:] | self._is_function[stream[:-1]] & self._opens[stream[1:]]
        cuts = np.flatnonzero(np.r_[True, is_cut, True])
        starts, ends = cuts[:-1], cuts[1:]
        kept = ~is_sign[starts] & ~self._is_prefix[stream[ends - 1]] & (ends - starts <= LONGEST_PHRASE)
        kept &= ~self._is_number[stream[ends - 1]] | (ends - starts == 1)  # as 5日6 is cut from 5日6:30
        return starts[kept], ends[kept]

    def __call__(self, stream: Array) -> tuple[Array, Array]:
        """Return the hashes of a stream's phrases, and their counts."""
        starts, ends = self._cut(stream)
        has_noun = (ends - starts > 1) & ~self._is_function[stream[ends - 2]]
        has_noun &= np.isin(stream[ends - 1], self._particles)
        whole, bare = _hashes(stream, starts, ends), _hashes(stream, starts[has_noun], ends[has_noun] - 1)
        hashes, places = np.unique(np.r_[whole, bare], return_inverse=True)
        return hashes, np.bincount(places, np.repeat([1, _BARE_NOUN_SHARE], [len(whole), len(bare)]))


def _word_scores(corpus: Corpus) -> Array:
    """The parts of the text are its sources."""
    size = corpus.model.lexicon.token_count
    spreads, counts = np.zeros(size), np.zeros(size)
    for _, shards in groupby(zip(corpus.shards, corpus.streams(), strict=True), lambda pair: pair[0].source):
        in_source = sum(shard.weight * np.bincount(stream, minlength=size) for shard, stream in shards)
        spreads += np.sqrt(in_source)
        counts += in_source
    spreads[UNKNOWN] = counts[UNKNOWN] = 0  # it stands for any word that the lexicon lacks
    scores: Array = _WORD_SPREAD * np.log1p(spreads) - _WORD_COUNT * np.log1p(counts) - _WORD_COST
    return scores


def _phrase_scores(corpus: Corpus, most: int) -> tuple[Array, Array]:
    """Return the hashes of the widest phrases, and their scores. The parts of the text are its shards."""
    count = _PhraseCounter(corpus.model.lexicon)
    found, weighted = [], []
    for shard, stream in zip(corpus.shards, corpus.streams(), strict=True):
        hashes, counts = count(stream)
        found.append(hashes)
        weighted.append((counts * shard.weight).astype(np.float32))
    hashes, places = np.unique(np.concatenate(found), return_inverse=True)
    counts = np.concatenate(weighted)
    spreads, counts = np.bincount(places, np.sqrt(counts)), np.bincount(places, counts)
    floor = np.sort(spreads)[-most - 1] if len(spreads) > most else spreads.min(initial=1) / 2
    is_one_word = hashes <= corpus.model.lexicon.token_count  # the hash of one token is the next number
    scores = np.where(is_one_word, _LONE_WORD_SPREAD, _PHRASE_SPREAD) * np.log(spreads / floor)
    scores += _PHRASE_BONUS - _PHRASE_BURST * np.log(counts / spreads)
    return hashes[spreads > floor], scores[spreads > floor]


def _in_steps(scores: Array) -> Array:
    steps: Array = np.rint(scores / SCORE_STEP).clip(-127, 127).astype(np.int8)
    return steps


def save_spread(path: Path, corpus: Corpus, most_phrases: int) -> None:
    hashes, scores = _phrase_scores(corpus, most_phrases)
    meta = {"lexicon": corpus.model.lexicon.fingerprint, "lone_word_cost": _LONE_WORD_COST}
    words, phrases = _in_steps(_word_scores(corpus)), _in_steps(scores)
    write_arrays(path, KIND, meta, {"word_scores": words, "hashes": hashes, "phrase_scores": phrases})
