"""The form that every estimated model takes, and how it is scored and stored."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from imeengine.errors import InputError
from imeengine.model_files.array_file import write_arrays
from imeengine_plugins.kernels.context_tree import ContextTreeKernel
from imeengine_plugins.ngram import KIND
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.lm.levels import WORDS, Level, Shape
from imeengine_tools.numpy_helpers import Array, even_codes, offsets, pair_keys

SYMBOL_RECORD = np.dtype([("first_arc", "<u4"), ("unigram", "<f4")])
_IMPOSSIBLE = 1e-99  # as ARPA files write the probability of <s>


def _logs(probabilities: Array) -> Array:
    logs: Array = np.log(np.maximum(probabilities, _IMPOSSIBLE)).astype(np.float32)
    return logs


@dataclass
class BackoffModel:
    """p(w | context) is the event's probability if it has one, else back-off weight × p(w | parent)."""

    order: int
    levels: list[Level]
    probabilities: list[Array]
    backoffs: list[Array]
    shape: Shape = WORDS
    emissions: Array | None = None
    """p(word | its symbol), where the symbols are classes."""

    @property
    def ngram_count(self) -> int:
        return sum(len(level.symbol) for level in self.levels)

    def arrays(self, bits: int = 0) -> dict[str, Array]:
        """Lay the model out as ContextTreeKernel reads it, with scores of `bits` bits, or exact."""
        levels = self.levels
        first = np.cumsum([0, *(len(level.parent) for level in levels)])
        parents = np.concatenate(
            [[0], *(level.parent + start for level, start in zip(levels[1:], first, strict=False))]
        )
        contexts = np.concatenate(
            [level.context + start for level, start in zip(levels, first, strict=False)]
        )
        symbols = np.concatenate([level.symbol for level in levels])
        scores = _logs(np.concatenate(self.probabilities))
        size = len(levels[0].symbol)
        order = size + np.argsort(pair_keys(symbols[size:], contexts[size:]))
        arcs, arc_scores = _quantise(contexts[order], scores[order], bits)
        links = np.concatenate([level.link for level in levels])
        links, backoffs = _quantise(links, _logs(np.concatenate(self.backoffs)), bits)
        records = np.zeros(size + 1, SYMBOL_RECORD)
        records["first_arc"] = offsets(symbols[order], size)
        records["unigram"][:size] = scores[:size]
        emissions = np.zeros(0, np.float32)
        if self.shape.targets is not None:
            emissions = _logs(np.ones(len(self.shape.targets)) if self.emissions is None else self.emissions)
        return {
            "symbols": records.view(np.uint32),
            "arcs": arcs,
            "arc_scores": arc_scores,
            "links": links,
            "backoffs": backoffs,
            "parents": parents.astype(np.uint32),
            "first_child": offsets(parents[1:], first[-2]) + np.uint32(1),
            "paths": np.ravel([] if self.shape.paths is None else self.shape.paths).astype(np.uint32),
            "targets": np.ravel([] if self.shape.targets is None else self.shape.targets).astype(np.uint32),
            "emissions": emissions,
        }

    def log_probabilities(self, stream: Array) -> Array:
        """Score a stream of word numbers, with <unk> as a word like any other."""
        kernel = ContextTreeKernel(self.arrays(), np.zeros(0, np.uint32), self.order, 0, 0, 1)
        scores = np.empty(len(stream), np.float32)
        kernel.score_stream(np.ascontiguousarray(stream, np.uint32), scores)
        return scores.astype(np.float64)


def interpolate(levels: list[Level], own: list[Array], weights: list[Array], uniform: Array) -> list[Array]:
    """Return each level's p = own share + its context's weight × p of the level before."""
    probabilities = [own[0] + weights[0] * uniform]
    for level, share, weight in zip(levels[1:], own[1:], weights[1:], strict=True):
        probabilities.append(share + weight[level.context] * probabilities[-1][level.lower])
    return probabilities


def _quantise(symbols: Array, scores: Array, bits: int) -> tuple[Array, Array]:
    """Return keys with each score's code in their low bits, and the table of scores."""
    keys = symbols.astype(np.uint32)
    if not bits:
        return keys, scores
    if not len(keys):
        return keys, np.zeros(1 << bits, np.float32)
    if int(symbols.max()) >> (32 - bits):
        raise InputError(
            f"{int(symbols.max()):,} words or contexts leave no room for {bits}-bit scores; use fewer bits"
        )
    codes, table = even_codes(scores, bits)
    return keys << bits | codes, table


def save_models(
    path: Path, vocabulary: Vocabulary, models: Mapping[str, BackoffModel], bits: int = 0
) -> None:
    """Write models that share a vocabulary, each under a prefix. A lone model's prefix is empty."""
    meta: dict[str, Any]
    meta, arrays = vocabulary.stored()
    for prefix, model in models.items():
        meta |= {f"{prefix}order": model.order, f"{prefix}bits": bits}
        arrays |= {prefix + name: array for name, array in model.arrays(bits).items()}
        del arrays[f"{prefix}parents"]  # they follow from first_child
    write_arrays(path, KIND, meta, arrays)


def perplexity(log_probabilities: Array) -> float:
    return float(np.exp(-log_probabilities.mean()))
