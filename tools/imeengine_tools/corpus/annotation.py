"""Splits text into the lexicon's words. A stream is an array of tokens with END after each sentence."""

import random
from array import array
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

import numpy as np

from imeengine.engine.model import Model
from imeengine.engine.phrases import Phrase, into_phrases, words_of
from imeengine.files.tables import Pair
from imeengine.lexicon.grammar import END
from imeengine.lexicon.lexicon import Lexicon
from imeengine.model_files.manifest import Beam, Manifest, ModelName, read_manifest
from imeengine_tools.numpy_helpers import Array

AFTER_NOUNS = ("が", "の", "を", "に", "は", "も")


def analyser(lexicon: Path, word_lists: tuple[Path, ...] = ()) -> Model:
    """Open a lexicon with no plugins, which is enough to annotate. Each process does so once."""
    return _analyser(lexicon, word_lists, tuple(path.stat().st_mtime_ns for path in (lexicon, *word_lists)))


def analyser_of(name: ModelName) -> Model:
    manifest = read_manifest(name)
    return analyser(manifest.lexicon, manifest.word_lists)


@lru_cache(maxsize=2)
def _analyser(lexicon: Path, word_lists: tuple[Path, ...], _versions: tuple[int, ...]) -> Model:
    return Model(Manifest(lexicon.parent, lexicon, word_lists, (), Beam()), Lexicon(lexicon, word_lists), [])


def annotate(model: Model, sentences: Iterable[str]) -> Array:
    stream = array("I")
    searcher = model.analyzer.searchers.take()
    for sentence in sentences:
        stream += searcher.best(model.analyzer.query(sentence)).tokens()
        stream.append(END)
    return np.array(stream, np.uint32)


def derive_pair(model: Model, sentence: str) -> Pair:
    """Give a sentence a machine-derived reading."""
    return Pair("".join([word.reading for word in model.analyzer.words(sentence)]), (sentence,))


def derive_fragment(model: Model, sentence: str, draw: random.Random) -> Pair:
    """As `derive_pair`, for one or two phrases from anywhere in the sentence, or for a noun alone."""
    phrases = into_phrases(model.analyzer.words(sentence))
    first = draw.randrange(len(phrases))
    words = words_of(phrases[first : first + draw.choice((1, 1, 2))])
    is_bare = (
        len(words) == 2 and words[0].is_content and words[1].surface in AFTER_NOUNS and draw.random() < 0.7
    )
    fragment = Phrase(words[:1] if is_bare else words)
    return Pair(fragment.reading, (fragment.text,))


def sentence_numbers(stream: Array) -> Array:
    """Return, for each token, the number of its sentence."""
    ends = stream == END
    numbers: Array = np.cumsum(ends) - ends
    return numbers
