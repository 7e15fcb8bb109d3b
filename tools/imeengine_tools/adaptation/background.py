"""Background text for the methods that need counts of it, on one vocabulary with the target's."""

from typing import NamedTuple

import numpy as np

from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.lexicon.lexicon import Lexicon
from imeengine_tools.corpus.counts import Counts, count_ngrams
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.lm.plugin_lookup import language_models, word_model
from imeengine_tools.lm.sampling import Sampler
from imeengine_tools.lm.word_tree import WordTree
from imeengine_tools.numpy_helpers import Array

_SAMPLED_SENTENCES = 100_000


class Domains(NamedTuple):
    vocabulary: Vocabulary
    background: Counts
    target: Counts

    @classmethod
    def of_streams(cls, lexicon: Lexicon, background: Array, target: Array, size: int) -> "Domains":
        """The vocabulary is the `size` most frequent words, with both domains weighing the same."""
        counts = [np.bincount(stream, minlength=lexicon.token_count) for stream in (background, target)]
        shares = counts[0] + counts[1] * max(1, len(background) / len(target))
        vocabulary = Vocabulary.most_frequent(lexicon, shares, size)
        return cls(vocabulary, *(count_ngrams(vocabulary.numbers[part], 3) for part in (background, target)))


def sampled_background(model: Model) -> Array:
    """Return a stream of tokens drawn from the model's own n-gram."""
    tree = next(filter(None, map(WordTree.of, language_models(word_model(model)))), None)
    if tree is None:
        raise InputError(f"{model.manifest.folder}: has no word n-gram to draw text from; give --background")
    tokens: Array = Vocabulary(model.lexicon, tree.words).tokens[Sampler(tree).stream(_SAMPLED_SENTENCES)]
    return tokens
