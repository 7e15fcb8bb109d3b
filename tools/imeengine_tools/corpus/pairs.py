"""A user's text as pairs of reading and text, divided for training, tuning and testing."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.files.tables import Pair
from imeengine_tools.corpus.annotation import derive_pair
from imeengine_tools.corpus.text import file_sentences, find_files, is_table, pairs_if_any

LEAST_SENTENCES = 30
# Neighbouring sentences share words, so text is held out in runs; but a small text needs several runs.
_FEWEST_BLOCKS, _LONGEST_BLOCK = 20, 50
_MOST_HELD_OUT = 5000
_MOST_CHARACTERS = 30_000_000  # all are held in memory, with 100 candidates for each sentence


class Split(NamedTuple):
    training: list[Pair]
    tuning: list[Pair]
    """For mixture weights, early stopping and the choice of method."""
    test: list[Pair]
    """For the figures that are reported, and nothing else."""


def read_pairs_or_text(model: Model, paths: Iterable[Path], encoding: str | None = None) -> list[Pair]:
    """Tables give their own readings, and those of plain text are derived. Repeats are dropped."""
    found: dict[Pair | str, None] = {}
    size = 0
    for path in find_files(paths):
        for item in pairs_if_any(path, encoding) if is_table(path) else file_sentences(path, encoding):
            found[item] = None
            size += len(item if isinstance(item, str) else item.references[0])
            if size > _MOST_CHARACTERS:
                raise InputError(
                    f"{path}: takes the text over the limit of {_MOST_CHARACTERS:,} characters; "
                    "use a part of it, or `lm` and `embed`, which take any amount"
                )
    pairs = [derive_pair(model, item) if isinstance(item, str) else item for item in found]
    if not pairs:
        raise InputError("the text is too little: it holds no Japanese sentences")
    return list(dict.fromkeys(pairs))


def split(pairs: Sequence[Pair]) -> Split:
    """Hold out a tenth twice, in contiguous blocks spread through the text."""
    if len(pairs) < LEAST_SENTENCES:
        raise InputError(
            f"the text is too little: {len(pairs)} distinct sentences, where at least {LEAST_SENTENCES} "
            "are needed and a few thousand work well; for single words, use `imeengine dict add`"
        )
    block = max(1, min(len(pairs) // 100, _LONGEST_BLOCK))
    period = max(10, len(pairs) // _MOST_HELD_OUT)
    parts = Split([], [], [])
    held = {4: parts.tuning, 9: parts.test}
    for number, pair in enumerate(pairs):
        held.get(number // block % period, parts.training).append(pair)
    return parts


def halves(pairs: Sequence[Pair]) -> tuple[list[Pair], list[Pair]]:
    """Deal out blocks of sentences in turn."""
    block = max(1, min(len(pairs) // _FEWEST_BLOCKS, _LONGEST_BLOCK))
    parts: tuple[list[Pair], list[Pair]] = [], []
    for number, pair in enumerate(pairs):
        parts[number // block % 2].append(pair)
    return parts


def texts(pairs: Iterable[Pair]) -> list[str]:
    return [pair.references[0] for pair in pairs]
