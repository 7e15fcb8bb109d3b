"""Counts whole phrases, for the `whole-phrases` plugin.

With no context, only how common a phrase is can decide. Its count misleads, since one long text about
coins can put 硬貨を above 効果を. So its spread is used: the sum, over the shards, of the square root of its
count in each. That favours what many writers use.
"""

from pathlib import Path

import numpy as np

from imeengine.lexicon.grammar import END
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


def save_phrases(path: Path, corpus: Corpus, most: int) -> None:
    """A phrase scores the log of its spread over that of the widest phrase that is left out."""
    count = _PhraseCounter(corpus.model.lexicon)
    found, roots = [], []
    for shard, stream in zip(corpus.shards, corpus.streams(), strict=True):
        hashes, counts = count(stream)
        found.append(hashes)
        roots.append(np.sqrt(counts * shard.weight, dtype=np.float32))
    hashes, places = np.unique(np.concatenate(found), return_inverse=True)
    spreads = np.bincount(places, np.concatenate(roots))
    floor = np.sort(spreads)[-most - 1] if len(spreads) > most else spreads.min(initial=1) / 2
    scores = np.rint(np.log(spreads / floor) / SCORE_STEP).clip(0, 255).astype(np.uint8)
    arrays = {"hashes": hashes[scores > 0], "scores": scores[scores > 0]}
    write_arrays(path, KIND, {"lexicon": corpus.model.lexicon.fingerprint}, arrays)
