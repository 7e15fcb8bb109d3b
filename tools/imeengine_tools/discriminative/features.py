"""The linear model's features, and how trained weights are stored for the `linear` plugins."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from imeengine.lexicon.grammar import END, START
from imeengine.lexicon.lexicon import Lexicon
from imeengine.model_files.array_file import write_arrays
from imeengine_plugins.linear import KIND
from imeengine_tools.corpus.annotation import sentence_numbers
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.numpy_helpers import Array, offsets

# A feature is one integer: its kind, the earlier token (or 0), and the token.
UNIGRAM, BIGRAM, HEADWORD = range(3)
_TOKEN_BITS = 30


def _keys(kind: int, earlier: Array, tokens: Array) -> Array:
    keys: Array = (kind << _TOKEN_BITS | earlier.astype(np.int64)) << _TOKEN_BITS | tokens
    return keys


def occurrences(stream: Array, is_content: Array, headwords: bool) -> tuple[Array, Array]:
    """Return (sentence number, feature) for every feature in a stream. Unknown words have none."""
    sentence = sentence_numbers(stream)
    earlier = np.roll(stream, 1)
    earlier[earlier == END] = START
    is_word, is_pair = stream > END, (stream > 0) & (earlier > 0)
    sentences = [sentence[is_word], sentence[is_pair]]
    keys = [_keys(UNIGRAM, np.zeros(1), stream[is_word]), _keys(BIGRAM, earlier[is_pair], stream[is_pair])]
    if headwords:
        heads, within = stream[is_content], sentence[is_content]
        is_pair = (within[1:] == within[:-1]) & (heads[1:] > 0) & (heads[:-1] > 0)
        sentences.append(within[1:][is_pair])
        keys.append(_keys(HEADWORD, heads[:-1][is_pair], heads[1:][is_pair]))
    return np.concatenate(sentences), np.concatenate(keys)


def without_headwords(features: Array) -> Array:
    kept: Array = features[features >> 2 * _TOKEN_BITS != HEADWORD]
    return kept


class LinearModel(NamedTuple):
    features: Array
    weights: Array
    """Relative to a weight of 1 for the base score."""

    def save(self, path: Path, lexicon: Lexicon) -> None:
        features, weights = (
            self.features[self.weights != 0],
            self.weights[self.weights != 0].astype(np.float32),
        )
        mask = (1 << _TOKEN_BITS) - 1
        kinds, earlier, later = features >> 2 * _TOKEN_BITS, features >> _TOKEN_BITS & mask, features & mask
        vocabulary = Vocabulary.of_stream(lexicon, np.concatenate([earlier, later]))
        earlier, later = vocabulary.numbers[earlier], vocabulary.numbers[later]
        meta, arrays = vocabulary.stored()
        unigrams = np.zeros(len(vocabulary), np.float32)
        unigrams[later[kinds == UNIGRAM]] = weights[kinds == UNIGRAM]
        arrays["unigrams"] = unigrams
        for kind, name in ((BIGRAM, "bigram"), (HEADWORD, "headword")):
            chosen = np.flatnonzero(kinds == kind)
            chosen = chosen[np.lexsort((later[chosen], earlier[chosen]))]
            arrays[f"{name}_starts"] = offsets(earlier[chosen], len(vocabulary))
            arrays[f"{name}_words"], arrays[f"{name}_weights"] = later[chosen], weights[chosen]
        write_arrays(path, KIND, meta, arrays)
