"""The language models inside a loaded model: finding them, scoring text, and reading them back."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.lexicon.grammar import POOLED_TOKENS, UNKNOWN
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import Loaded
from imeengine_plugins.kernels.context_tree import ContextTreeKernel
from imeengine_plugins.mixture import Mixture, exact_kernel, is_probabilistic
from imeengine_plugins.ngram import LanguageModel, tree_arrays
from imeengine_plugins.vocabulary import read_words
from imeengine_tools.numpy_helpers import Array, offsets, pair_keys
from imeengine_tools.lm.backoff import SYMBOL_RECORD
from imeengine_tools.model_folder import WORDS

_GUESSES = {POOLED_TOKENS.index(name) for name in ("<unk>", "<katakana>", "<kana>")}


def word_model(model: Model) -> Loaded:
    found = [loaded for loaded in model.scorers if is_probabilistic(loaded)]
    if not found:
        raise InputError(
            f"{model.manifest.folder}: has no language model; train one with `imeengine-train lm`"
        )
    return next((loaded for loaded in found if loaded.id == WORDS), found[0])


def language_models(loaded: Loaded) -> Iterator[LanguageModel]:
    if isinstance(loaded.plugin, Mixture):
        for component in loaded.plugin.components:
            yield from language_models(component)
    elif isinstance(loaded.plugin, LanguageModel):
        yield loaded.plugin


def log_probabilities(loaded: Loaded, sentences: Iterable[Sequence[Word]]) -> Array:
    """Score each word, and each sentence's end."""
    kernel = exact_kernel(loaded).fork()
    return np.array(
        [score for words in sentences for score in kernel.score_words(words, as_one_sentence=True)]
    )


def token_scores(model: LanguageModel, tokens: Array) -> Array:
    """As `log_probabilities`, for a stream of tokens. A guessed word's spelling is not charged for."""
    numbers, scores = np.asarray(model.word_numbers, np.uint32)[tokens], np.empty(len(tokens), np.float32)
    kernel = model.exact_kernel
    assert isinstance(kernel, ContextTreeKernel)
    kernel.score_stream(numbers, scores)
    return np.asarray(scores + np.float32(model.unknown_score) * (numbers == UNKNOWN))


def measure_perplexity(model: Model, sentences: Iterable[str]) -> dict[str, float]:
    """Unknown words pay their share of <unk>, so models with different vocabularies compare fairly."""
    loaded = word_model(model)
    kernel = exact_kernel(loaded).fork()
    numbers = [part.word_numbers for part in language_models(loaded)]
    total = unknown_total = 0.0
    count = words = unknown = 0
    for sentence in sentences:
        analysed = model.analyze(sentence)
        scores = kernel.score_words(analysed, as_one_sentence=True)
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


class WordTree(NamedTuple):
    """A stored word n-gram, unpacked. Contexts are numbered through all levels; arcs lie by context."""

    words: list[str]
    order: int
    parent: Array
    link: Array
    backoff: Array
    first_arc: Array
    symbol: Array
    score: Array

    @classmethod
    def of(cls, model: object) -> "WordTree | None":
        """Return None unless the model is an n-gram over plain words."""
        if not isinstance(model, LanguageModel):
            return None
        arrays = {name: np.asarray(array) for name, array in tree_arrays(model.file).items()}
        if len(arrays["paths"]) or len(arrays["targets"]):
            return None
        bits = model.file.meta["bits"]

        def unpacked(keys: Array, table: Array) -> tuple[Array, Array]:
            return (keys >> bits).astype(np.int64), (table[keys & (1 << bits) - 1] if bits else table)

        records = arrays["symbols"].view(SYMBOL_RECORD)
        words = read_words(model.file)
        every = np.arange(len(words))
        contexts, scores = unpacked(arrays["arcs"], arrays["arc_scores"])
        contexts, scores = np.r_[0 * every, contexts], np.r_[records["unigram"][:-1], scores]
        symbols = np.r_[every, np.repeat(every, np.diff(records["first_arc"]))]
        order = np.argsort(pair_keys(contexts, symbols))
        return cls(
            words,
            model.file.meta["order"],
            arrays["parents"].astype(np.int64),
            *unpacked(arrays["links"], arrays["backoffs"]),
            offsets(contexts[order], len(arrays["parents"])).astype(np.int64),
            symbols[order],
            scores[order],
        )
