"""Character error rate: total edit distance to the closest reference over total length, after NFKC."""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein


class Judgement(NamedTuple):
    """One output beside its closest reference."""

    output: str
    reference: str
    errors: int


def normalise(text: str) -> str:
    return unicodedata.normalize("NFKC", text)


def judge(output: str, references: Iterable[str]) -> Judgement:
    output = normalise(output)
    judgements = (
        Judgement(output, text, Levenshtein.distance(output, text)) for text in map(normalise, references)
    )
    return min(judgements, key=lambda judgement: judgement.errors)


def cer(judgements: Sequence[Judgement]) -> float:
    """In percent."""
    return (
        100
        * sum(item.errors for item in judgements)
        / max(1, sum(len(item.reference) for item in judgements))
    )


def accuracy(judgements: Sequence[Judgement]) -> float:
    """The percentage of sentences with no error."""
    return 100 * sum(not item.errors for item in judgements) / max(1, len(judgements))
