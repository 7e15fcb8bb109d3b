"""Tells a wrong word from another spelling of the right one, which one reference alone cannot do."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from importlib.util import find_spec
from typing import Any

from imeengine.evaluation.metrics import normalise

# Sudachi refuses more than 49,149 bytes at once, and a character takes up to four. Cut after a sentence.
_PIECE = re.compile(r".{1,10000}(?:\Z|(?<=。))|.{1,10000}", re.DOTALL)


def is_available() -> bool:
    """Whether SudachiDict, which the `train` extra brings, is installed."""
    return all(map(find_spec, ("sudachipy", "sudachidict_core")))


@cache
def _tokenizer(mode: str) -> Callable[[str], Iterable[Any]]:
    import sudachipy

    dictionary: Any = sudachipy.Dictionary(dict="core")
    tokenize: Callable[[str], Iterable[Any]] = dictionary.tokenizer(mode=mode).tokenize
    return tokenize


def morphemes(text: str, mode: str = "A") -> Iterator[Any]:
    """Yield Sudachi's words: in mode A its shortest, and in B those with their affixes."""
    for piece in _PIECE.findall(text.encode(errors="replace").decode()):
        yield from _tokenizer(mode)(piece)


def standard_spelling(text: str) -> str:
    """Replace each word by its normalised form in SudachiDict, so that 全て and すべて become the same."""
    return "".join(word.normalized_form() for word in morphemes(normalise(text)))


def is_wrong(output: str, references: Sequence[str]) -> bool:
    """Whether the output differs from every reference by more than spelling."""
    if normalise(output) in map(normalise, references):
        return False
    return standard_spelling(output) not in map(standard_spelling, references)


def wrong_rate(outputs: Sequence[str], references: Iterable[Sequence[str]]) -> float:
    """In percent. `references` holds the correct texts of each output."""
    return 100 * sum(map(is_wrong, outputs, references)) / max(1, len(outputs))
