"""A user's text as pairs of reading and text, divided for training, tuning and testing."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.text.tables import Pair
from imeengine_tools.corpus.annotation import derive_pair
from imeengine_tools.corpus.text import file_pairs, file_sentences, find_files, is_table

LEAST_SENTENCES = 30
# Neighbouring sentences share words, so text is held out in runs; but a small text needs several runs.
_LONGEST_BLOCK = 50
_MOST_HELD_OUT = 5000


class Split(NamedTuple):
    training: list[Pair]
    tuning: list[Pair]
    """For mixture weights, early stopping and the choice of method."""
    test: list[Pair]
    """For the figures that are reported, and nothing else."""


def read_material(model: Model, paths: Iterable[Path], encoding: str | None = None) -> list[Pair]:
    """Tables give their own readings, and those of plain text are derived. Repeats are dropped."""
    pairs: list[Pair] = []
    for path in find_files(paths):
        if is_table(path):
            pairs += file_pairs(path, encoding)
        else:
            pairs += [derive_pair(model, sentence) for sentence in file_sentences(path, encoding)]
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


def texts(pairs: Iterable[Pair]) -> list[str]:
    return [pair.references[0] for pair in pairs]
