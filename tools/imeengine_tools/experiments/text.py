"""The training, tuning and test text of the studies of language models."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from imeengine.errors import InputError
from imeengine_tools.corpus.annotation import annotate
from imeengine_tools.experiments.study_setup import StudySetup
from imeengine_tools.numpy_helpers import Array

_SENTENCES_AT_ONCE = 1000


def take_words(setup: StudySetup, sentences: Iterator[str], words: int) -> Array:
    """Annotate sentences until there are enough words, or no more text."""
    parts = [np.zeros(0, np.uint32)]
    while words > 0 and (batch := list(islice(sentences, min(_SENTENCES_AT_ONCE, 1 + words // 30)))):
        parts.append(annotate(setup.analyser, batch))
        words -= len(parts[-1]) - len(batch)
    return np.concatenate(parts)


def take_sentences(sentences: Iterator[str], count: int) -> list[str]:
    taken = list(islice(sentences, count))
    if len(taken) < count:
        raise InputError("too little text; lower --held-out or --sizes")
    return taken
