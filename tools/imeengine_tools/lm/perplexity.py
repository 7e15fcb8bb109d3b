"""Scores text with a model's language model."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.lexicon.grammar import POOLED_TOKENS, UNKNOWN
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import LatticeScorer
from imeengine.plugin_api.loaded import Loaded
from imeengine_plugins.kernels.context_tree import ContextTreeKernel
from imeengine_plugins.mixture import exact_kernel
from imeengine_plugins.ngram import LanguageModel
from imeengine_tools.lm.plugin_lookup import language_models, word_model
from imeengine_tools.numpy_helpers import Array

_GUESSES = {POOLED_TOKENS.index(name) for name in ("<unk>", "<katakana>", "<kana>")}


def _sentence_scorer(loaded: Loaded) -> Callable[[Sequence[Word]], Sequence[float]]:
    if isinstance(loaded.plugin, LatticeScorer):
        kernel = loaded.lattice_kernel()
        return lambda words: kernel.fork().score_paths([words])[0]
    return partial(exact_kernel(loaded).fork().score_words, as_one_sentence=True)


def log_probabilities(loaded: Loaded, sentences: Iterable[Sequence[Word]]) -> Array:
    """Score each word, and each sentence's end."""
    return np.array([score for scores in map(_sentence_scorer(loaded), sentences) for score in scores])


def token_scores(model: LanguageModel, tokens: Array) -> Array:
    """As `log_probabilities`, for a stream of tokens. A guessed word's spelling is not charged for."""
    numbers, scores = np.asarray(model.word_numbers, np.uint32)[tokens], np.empty(len(tokens), np.float32)
    kernel = model.exact_kernel
    assert isinstance(kernel, ContextTreeKernel)
    kernel.score_stream(numbers, scores)
    return np.asarray(scores + np.float32(model.unknown_score) * (numbers == UNKNOWN))


def measure_perplexity(
    model: Model, sentences: Iterable[str], plugin_id: str | None = None
) -> dict[str, float]:
    """Unknown words pay their share of <unk>, so models with different vocabularies compare fairly."""
    loaded = word_model(model, plugin_id)
    score_sentence = _sentence_scorer(loaded)
    numbers = [part.word_numbers for part in language_models(loaded)]
    total = unknown_total = 0.0
    count = words = unknown = 0
    for sentence in sentences:
        analysed = model.analyzer.words(sentence)
        scores = score_sentence(analysed)
        count, words, total = count + 1, words + len(analysed), total + sum(scores)
        for word, score in zip(analysed, scores, strict=False):
            if word.token in _GUESSES or (numbers and not any(table[word.token] for table in numbers)):
                unknown, unknown_total = unknown + 1, unknown_total + score
    if not count:
        raise InputError("the text holds no Japanese sentences")
    return {
        "perplexity": float(np.exp(-total / (words + count))),
        "perplexity_without_oov": float(np.exp(-(total - unknown_total) / (words + count - unknown))),
        "oov_rate": unknown / words,
        "words": words,
        "sentences": count,
    }
