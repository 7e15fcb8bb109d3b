"""How alike corpora are, by cross entropy (Gao et al. 2006, section 5.2)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from imeengine.errors import InputError
from imeengine.lexicon.grammar import END
from imeengine_tools.corpus.shards import Corpus
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.lm.kneser_ney import kneser_ney
from imeengine_tools.numpy_helpers import Array

_MOST_TEST_WORDS = 300_000


def entropies(corpus: Corpus, names: Sequence[str], vocabulary_size: int) -> Array:
    """Return bits a word as [text, model], for the corpus's sources. Every text is held out of its model."""
    vocabulary = Vocabulary.most_frequent(corpus.model.lexicon, corpus.token_counts(), vocabulary_size)
    sources = []
    for number, name in enumerate(names):
        source = replace(corpus, shards=[shard for shard in corpus.shards if shard.source == number])
        if source.token_counts()[END] < 2:
            raise InputError(f"{name}: is too little text; some must be held out")
        sources.append((source, *source.held_out(_MOST_TEST_WORDS)))
    columns = []
    for source, fold, _ in sources:
        model = kneser_ney(source.counts(vocabulary, 3, without=fold), vocabulary.uniform())
        scores = model.log_probabilities(vocabulary.numbers[np.concatenate([held for _, _, held in sources])])
        parts = np.split(scores, np.cumsum([len(held) for _, _, held in sources])[:-1])
        columns.append([-part.mean() / np.log(2) for part in parts])
    return np.array(columns).T
