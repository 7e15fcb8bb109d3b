"""Reads a stored word n-gram back into arrays, for export and for sampling."""

from typing import NamedTuple

import numpy as np

from imeengine_plugins.ngram import LanguageModel, tree_arrays
from imeengine_plugins.vocabulary import read_words
from imeengine_tools.lm.backoff import SYMBOL_RECORD
from imeengine_tools.numpy_helpers import Array, offsets, pair_keys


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
