"""What the vectors are trained to do: which words they judge, and against which rivals."""

import re
from typing import NamedTuple

import numpy as np
from scipy import sparse

from imeengine.lexicon.grammar import END
from imeengine.text import kana
from imeengine_plugins.kernels import vectors
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.embedding.descent import NOISE_WORDS
from imeengine_tools.embedding.word_parts import word_parts
from imeengine_tools.lexicon.readings import Uses, share_in_roles, word_uses
from imeengine_tools.numpy_helpers import Array, group_pairs, offsets, sums

_KANJI = re.compile("[一-鿿]")
_STOPS = "。！？!?"
# A word that makes up more of the text than this is a target only now and then, as in word2vec.
_COMMON = 3e-4
_NOISE_POWER, _NOISE_DRAWS = 0.75, 1 << 21
_LEAST_READING_SHARE = 0.02


class Homophones(NamedTuple):
    first_reading: Array
    """For each word, its place in the next two."""
    readings: Array
    reading_shares: Array
    first_rival: Array
    """For each reading, its place in the next two. The commonest word comes first."""
    rivals: Array
    rival_priors: Array
    """ln p(word and reading)."""


class Task(NamedTuple):
    numbers: Array
    """Token → word number."""
    kinds: Array
    parts: sparse.csr_array
    """[word, part]: how much of each part's vector is in the word's."""
    chances: Array
    """That an occurrence of each word is a target."""
    noise: Array
    noise_offsets: Array
    """The log odds that a word is a target and not noise, whatever its context."""
    homophones: Homophones


def make_task(vocabulary: Vocabulary, token_counts: Array) -> Task:
    size = len(vocabulary)
    used = word_uses(vocabulary)
    kinds = _kinds(vocabulary)
    shares = token_counts[vocabulary.tokens] / token_counts.sum() + 1e-12
    chances = np.where(kinds == vectors.CONTENT_KIND, np.minimum(1, np.sqrt(_COMMON / shares)), 0)
    targets = shares * chances + 1e-20
    targets /= targets.sum()
    noise = targets**_NOISE_POWER / (targets**_NOISE_POWER).sum()
    return Task(
        vocabulary.numbers.astype(np.int32),
        kinds,
        word_parts(vocabulary),
        chances.astype(np.float32),
        np.random.default_rng(0).choice(size, min(_NOISE_DRAWS, 100 * size), p=noise).astype(np.int32),
        np.log(targets / (NOISE_WORDS * noise)).astype(np.float32),
        _homophones(used.where(chances[used.token] > 0), targets),
    )


def _kinds(vocabulary: Vocabulary) -> Array:
    """A word in kana that is mostly a function word or a symbol is no target. Words lie by frequency."""
    words = vocabulary.words
    mostly = share_in_roles(vocabulary.lexicon, "function", "symbol")[vocabulary.tokens] > 0.5
    mostly &= np.array([not _KANJI.search(word) for word in words])
    kinds = np.where(mostly, vectors.FUNCTION_KIND, vectors.CONTENT_KIND).astype(np.uint8)
    kinds[np.isin(words, list(_STOPS))] = vectors.STOP_KIND
    particles = [
        word
        for word in np.flatnonzero(kinds == vectors.FUNCTION_KIND)
        if kana.has_japanese(words[word]) or words[word] == "、"
    ]
    for word, kind in zip(particles, vectors.PARTICLE_KINDS, strict=False):
        kinds[word] = kind
    kinds[:END], kinds[END] = 0, vectors.STOP_KIND
    return kinds


def _homophones(used: Uses, targets: Array) -> Homophones:
    """Text shows no readings, so each word's are taken to be as likely as the lexicon says."""
    size = len(targets)
    words, readings, index = group_pairs(used.token, used.reading)
    mass = sums(index, used.mass, len(words))
    usual = mass > _LEAST_READING_SHARE * sums(words, mass, size)[words]
    words, mass, readings = words[usual], mass[usual], np.unique(readings[usual], return_inverse=True)[1]
    shares = mass / sums(words, mass, size)[words]
    priors = np.log(shares * targets[words])
    order = np.lexsort((-priors, readings))
    return Homophones(
        offsets(words, size).astype(np.int32),
        readings.astype(np.int32),
        shares.astype(np.float32),
        offsets(readings[order], int(readings.max(initial=0)) + 1).astype(np.int32),
        words[order],
        priors[order].astype(np.float32),
    )
