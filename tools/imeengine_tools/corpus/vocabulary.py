"""The words that a model tells apart, numbered from the most frequent."""

import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from imeengine.lexicon.grammar import END, RESERVED_WORDS, START, UNKNOWN
from imeengine.lexicon.lexicon import Lexicon
from imeengine_tools.numpy_helpers import Array


@dataclass(frozen=True)
class Vocabulary:
    lexicon: Lexicon
    words: list[str]
    """The first three are <unk>, <s> and </s>."""

    @classmethod
    def most_frequent(
        cls, lexicon: Lexicon, token_counts: Array, size: int | None = None, min_count: float = 1
    ) -> "Vocabulary":
        ranked = np.argsort(-token_counts, kind="stable")
        ranked = ranked[(ranked > END) & (token_counts[ranked] >= min_count)][:size]
        return cls(lexicon, [*RESERVED_WORDS, *(lexicon.surfaces[token] for token in ranked.tolist())])

    @classmethod
    def of_stream(cls, lexicon: Lexicon, stream: Array, size: int | None = None) -> "Vocabulary":
        return cls.most_frequent(lexicon, np.bincount(stream), size)

    def __len__(self) -> int:
        return len(self.words)

    @cached_property
    def tokens(self) -> Array:
        return np.array([self.lexicon.token(word) for word in self.words], np.uint32)

    @cached_property
    def numbers(self) -> Array:
        """Token → word number."""
        numbers = np.zeros(self.lexicon.token_count, np.uint32)
        numbers[self.tokens] = np.arange(len(self))
        numbers[UNKNOWN] = UNKNOWN
        return numbers

    def uniform(self) -> Array:
        """The distribution of last resort: even over the whole lexicon, so mostly <unk>."""
        shares = np.ones(len(self))
        shares[START] = 0
        shares[UNKNOWN] = max(1, self.lexicon.token_count - len(self))
        probabilities: Array = shares / shares.sum()
        return probabilities

    def stored(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return the metadata and arrays from which imeengine_plugins.vocabulary binds it again."""
        # The tokens of added words depend on which models are stacked, so those are looked up on loading.
        tokens = np.where(self.tokens < self.lexicon.first_added_token, self.tokens, 0).astype(np.uint32)
        meta = {"lexicon": self.lexicon.fingerprint, "complete": bool(tokens[1:].all())}
        return meta, {"packed_vocabulary": zlib.compress("\n".join(self.words).encode()), "tokens": tokens}
