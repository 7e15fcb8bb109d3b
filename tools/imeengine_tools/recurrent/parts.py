"""The network's words, and the parts that their vectors are summed from.

A rare word has no part of its own. Its vector comes from its class and its kanji alone, so conversion can
make one in the same way for a word that the network has never met.
"""

from typing import NamedTuple

from scipy import sparse

from imeengine.lexicon.lexicon import Lexicon
from imeengine_plugins.word_parts import Part, rare_word_parts
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.embedding.word_parts import as_matrix, parts_of, usual_classes
from imeengine_tools.numpy_helpers import Array
from imeengine_tools.recurrent.options import RecurrentOptions


class WordParts(NamedTuple):
    vocabulary: Vocabulary
    """Every word of the text."""
    listed: Vocabulary
    """The first of those, which have vectors of their own. The others are the rare ones."""
    shares: sparse.csr_array
    """[word, part]."""
    parts: list[Part]


def divide_words(lexicon: Lexicon, token_counts: Array, options: RecurrentOptions) -> WordParts:
    vocabulary = Vocabulary.most_frequent(lexicon, token_counts)
    listed = Vocabulary.most_frequent(lexicon, token_counts, options.vocabulary, options.min_count)
    words = zip(vocabulary.words, usual_classes(vocabulary), strict=True)
    rows = (
        (parts_of if number < len(listed) else rare_word_parts)(word, word_class)
        for number, (word, word_class) in enumerate(words)
    )
    return WordParts(vocabulary, listed, *as_matrix(rows))
