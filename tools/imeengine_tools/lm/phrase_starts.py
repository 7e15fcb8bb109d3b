"""Makes counts of sentences fit what people convert, which is mostly a phrase from the middle of one."""

import numpy as np

from imeengine.lexicon.grammar import END, START
from imeengine_tools.corpus.counts import Counts
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.lexicon.readings import share_in_roles
from imeengine_tools.numpy_helpers import sums


def with_phrase_starts(counts: Counts, vocabulary: Vocabulary, rate: float) -> Counts:
    """Count the first word of each later phrase as a start of input too, `rate` times as much.

    Counts know no roles, so a phrase is taken to begin after any kana or symbol, as often as the word
    there is one that can begin it.
    """
    if not rate or counts.order < 2:
        return counts
    lexicon, size = vocabulary.lexicon, len(vocabulary)
    opens = share_in_roles(lexicon, "content", "prefix", "number")[vocabulary.tokens]
    closes = share_in_roles(lexicon, "symbol")[vocabulary.tokens] > 0.5
    closes |= np.array(["ぁ" <= word[-1] <= "ん" for word in vocabulary.words])
    closes &= share_in_roles(lexicon, "prefix")[vocabulary.tokens] < 0.5
    before, word = counts.columns[-2:]
    after_phrase = closes[before] & (word != END)
    count, mass = (
        sums(word[after_phrase], values[after_phrase], size) for values in (counts.count, counts.mass)
    )
    starts = np.flatnonzero(count * opens >= 1).astype(np.int32)
    columns = [*[np.full_like(starts, START)] * (counts.order - 1), starts]
    return Counts(
        [np.concatenate(pair) for pair in zip(counts.columns, columns, strict=True)],
        np.concatenate([counts.count, np.floor(count * opens)[starts]]),
        np.concatenate([counts.mass, rate * (mass * opens)[starts]]),
    )
