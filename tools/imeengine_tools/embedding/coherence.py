"""Makes the table of the `coherence` plugin from pretrained word vectors.

Each source is whitened a little, as the text uses its words, so that unrelated words have a product near
0. The sources are then laid side by side, and cut to their main components.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import sudachipy

from imeengine.lexicon.grammar import POOLED_TOKENS
from imeengine.lexicon.lexicon import Lexicon
from imeengine.model_files.array_file import write_arrays
from imeengine_plugins.coherence import KIND
from imeengine_plugins.kernels.coherence import DIMENSIONS
from imeengine_tools.embedding.pretrained import Pretrained, spacy_key
from imeengine_tools.lexicon.readings import share_in_roles
from imeengine_tools.numpy_helpers import Array
from imeengine_tools.workers import progress

_WRITTEN_AS_CONTENT, _IN_HIRAGANA = re.compile("[ァ-ヴ一-鿿]"), re.compile("[ぁ-ゖー]{2,}")
_MOSTLY_GRAMMAR = 2e-4  # a word in hiragana that is this share of the text, as こと is, has no subject
_FUNCTION_PARTS = ("助詞", "助動詞", "補助記号")  # of speech, as Sudachi names them
_WHITENING = 0.5  # at 1, every component would vary as much as the others
_LENGTH_POWER = 0.4  # a long vector marks a word with a narrow subject, and keeps some of its lead
_COUNT_POWER = 0.75  # so that a few very common words do not set the axes
_NATS = 10  # for a product of 1, so that the plugin's weight is about 1
_LARGEST_CODE, _ZERO_CODE = 7, 8
_STEP = 0.36  # between 15 even levels that lose least of a normal variable, in its standard deviations
_COMPARED_AT_ONCE = 2000  # vectors, each with every row


def _words_with_subjects(lexicon: Lexicon, token_counts: Array) -> Iterator[tuple[int, str]]:
    """Yield tokens with their surfaces. Were かむ left out, 噛む would always gain on it."""
    is_content = share_in_roles(lexicon, "content") > 0.5
    is_content &= token_counts < _MOSTLY_GRAMMAR * token_counts.sum()
    for token in progress(range(len(POOLED_TOKENS), lexicon.token_count), "words"):
        surface = lexicon.surfaces[token]
        if _WRITTEN_AS_CONTENT.search(surface) or (is_content[token] and _IN_HIRAGANA.fullmatch(surface)):
            yield token, surface


def _source_rows(lexicon: Lexicon, token_counts: Array, sources: Sequence[Pretrained]) -> Array:
    """Return [token, source] → its row there, or -1.

    The sources list Sudachi's normalised forms. So an inflected word, a variant or a compound goes by that of
    its longest part.
    """
    tokenizer = sudachipy.Dictionary().tokenizer()
    rows = np.full((lexicon.token_count, len(sources)), -1)
    for token, surface in _words_with_subjects(lexicon, token_counts):
        parts = [
            part for part in tokenizer.tokenize(surface) if part.part_of_speech()[0] not in _FUNCTION_PARTS
        ]
        form = max((part.normalized_form() for part in parts), key=len, default=surface)
        is_inflected = "ぁ" <= surface[-1] <= "ゖ"
        first, second = map(spacy_key, (form, surface) if is_inflected else (surface, form))
        rows[token] = [source.rows.get(first, source.rows.get(second, -1)) for source in sources]
    return rows


def _components(vectors: Array, shares: Array, whitening: float = 0) -> Array:
    """Turn vectors that are used in these shares to their main components, the largest first."""
    variances, axes = np.linalg.eigh((vectors.T * shares) @ vectors)
    variances, axes = np.maximum(variances[::-1][:DIMENSIONS], 1e-12), axes[:, ::-1][:, :DIMENSIONS]
    turned: Array = vectors @ (axes * variances ** (-whitening / 2))
    return turned


def _whitened(vectors: Array, rows: Array, counts: Array) -> Array:
    """Return the vectors of `rows`, of length about 1. That of -1 is zero."""
    is_listed = rows >= 0
    shares = np.bincount(rows[is_listed], counts[is_listed], len(vectors))
    shares = shares / max(shares.sum(), 1e-12)
    vectors = _components(vectors - shares @ vectors, shares, _WHITENING)
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-12
    vectors *= (lengths / (shares @ lengths + 1e-12)) ** _LENGTH_POWER / lengths
    chosen: Array = vectors[rows] * is_listed[:, None]
    return chosen


def _nearest(vectors: Array, rows: Array) -> Array:
    halves = np.square(rows).sum(axis=1) / 2
    batches = np.array_split(vectors, len(vectors) // _COMPARED_AT_ONCE + 1)
    return np.concatenate([(batch @ rows.T - halves).argmax(axis=1) for batch in batches])


def _quantised(vectors: Array) -> dict[str, Array]:
    """Each row gets two codes a byte, and a scale. Row 0 is added, for the words that have no vector."""
    vectors = np.pad(vectors, ((1, 0), (0, DIMENSIONS - vectors.shape[1])))
    steps = _STEP * np.sqrt(np.square(vectors).mean(axis=1)) + 1e-12
    codes = np.rint(vectors / steps[:, None]).clip(-_LARGEST_CODE, _LARGEST_CODE)
    scales = (codes * vectors).sum(axis=1) / np.maximum(np.square(codes).sum(axis=1), 1)
    low, high = np.hsplit((codes + _ZERO_CODE).astype(np.uint8), 2)
    return {"vectors": low | high << 4, "scales": scales.astype(np.float32)}


def save_coherence(
    path: Path, lexicon: Lexicon, token_counts: Array, sources: Sequence[Pretrained], most_rows: int
) -> None:
    """The commonest meanings get a row each, and every other takes the nearest of those."""
    rows = _source_rows(lexicon, token_counts, sources)
    tokens = np.flatnonzero((rows >= 0).any(axis=1))
    meanings, meaning_of = np.unique(rows[tokens], axis=0, return_inverse=True)
    counts = np.bincount(meaning_of, token_counts[tokens] ** _COUNT_POWER) + 1e-3
    whitened = [_whitened(source.vectors, meanings[:, index], counts) for index, source in enumerate(sources)]
    vectors = _components(np.hstack(whitened) / len(sources) ** 0.5, counts / counts.sum()).astype(np.float32)
    kept = vectors[np.argsort(-counts, kind="stable")[:most_rows]]
    # Codes have one step for all components, so a rotation evens those out. It changes no product.
    rotation = np.linalg.qr(np.random.default_rng(0).normal(size=(kept.shape[1],) * 2))[0]
    token_rows = np.zeros(lexicon.token_count, np.uint16)
    token_rows[tokens] = 1 + _nearest(vectors, kept)[meaning_of]
    write_arrays(
        path,
        KIND,
        {"lexicon": lexicon.fingerprint},
        {"rows": token_rows} | _quantised(kept @ rotation * _NATS**0.5),
    )
