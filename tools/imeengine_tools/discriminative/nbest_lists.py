"""N-best lists with their errors, as sparse matrices: all that the trainers see."""

import io
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from pathlib import Path

import numpy as np
from scipy import sparse

from imeengine import Candidate, Engine, limits
from imeengine.evaluation.metrics import judge, normalise
from imeengine.files.atomic_write import replacing
from imeengine.files.tables import Pair
from imeengine.lexicon.grammar import END
from imeengine.model_files.manifest import FILE_NAME, ModelName, locate, read_manifest
from imeengine_tools.cache_keys import cache_key, files_digest
from imeengine_tools.discriminative.features import occurrences
from imeengine_tools.numpy_helpers import Array, ranges
from imeengine_tools.workers import Workers

TRAINING_DEPTH = 20
_SENTENCES_A_JOB = 500


@dataclass(frozen=True)
class Lists:
    """The candidates of each sentence lie together, the base model's best first."""

    starts: Array
    """Each sentence's first candidate, and the end of the last."""
    base: Array
    errors: Array
    lengths: Array
    """Each sentence's length in characters."""
    features: Array
    """The feature of each column, in order."""
    values: sparse.csr_array
    """[candidate, column]: its count less the reference candidate's. Only differences matter to a ranking."""

    def __len__(self) -> int:
        return len(self.lengths)

    @cached_property
    def sentence(self) -> Array:
        return np.repeat(np.arange(len(self)), np.diff(self.starts))

    @cached_property
    def references(self) -> Array:
        """Each sentence's candidate with the fewest errors."""
        return self.best(-self.errors)

    def best(self, scores: Array) -> Array:
        """Return each sentence's highest-scoring candidate, the first among equals."""
        tops = np.flatnonzero(scores == np.maximum.reduceat(scores, self.starts[:-1])[self.sentence])
        firsts: Array = tops[np.searchsorted(tops, self.starts[:-1])]
        return firsts

    def scores(self, weights: Array) -> Array:
        scores: Array = self.base + self.values @ weights
        return scores

    def cer(self, chosen: Array) -> float:
        return float(100 * self.errors[chosen].sum() / self.lengths.sum())

    def with_features(self, features: Array) -> "Lists":
        """Return the same lists with exactly these columns."""
        column = np.searchsorted(features, self.features)
        old = np.flatnonzero(np.append(features, -1)[column] == self.features)
        shape = len(self.features), len(features)
        values = self.values @ sparse.csr_array(
            (np.ones(len(old), np.float32), (old, column[old])), shape=shape
        )
        values.sort_indices()
        return replace(self, features=features, values=values)

    def repeated_features(self) -> Array:
        """Return the features that tell candidates apart in more than one sentence."""
        cells = self.values.tocsc()
        cells.sort_indices()
        used = np.flatnonzero(np.diff(cells.indptr))
        first, last = cells.indices[cells.indptr[used]], cells.indices[cells.indptr[used + 1] - 1]
        repeated: Array = self.features[used[self.sentence[first] != self.sentence[last]]]
        return repeated

    def select(self, sentences: Array) -> "Lists":
        rows = ranges(self.starts[sentences], self.starts[sentences + 1])
        starts = np.r_[0, np.cumsum(np.diff(self.starts)[sentences])]
        return Lists(
            starts,
            self.base[rows],
            self.errors[rows],
            self.lengths[sentences],
            self.features,
            self.values[rows],
        )

    @classmethod
    def join(cls, parts: Sequence["Lists"]) -> "Lists":
        features = np.unique(np.concatenate([part.features for part in parts]))
        blocks = [
            sparse.csr_array(
                (
                    part.values.data,
                    np.searchsorted(features, part.features)[part.values.indices],
                    part.values.indptr,
                ),
                shape=(len(part.base), len(features)),
            )
            for part in parts
        ]
        return cls(
            np.r_[0, np.cumsum(np.concatenate([np.diff(part.starts) for part in parts]))],
            np.concatenate([part.base for part in parts]),
            np.concatenate([part.errors for part in parts]),
            np.concatenate([part.lengths for part in parts]),
            features,
            sparse.vstack(blocks, format="csr"),
        )

    def save(self, path: Path) -> None:
        data = io.BytesIO()
        values = self.values
        np.savez(
            data,
            self.starts,
            self.base,
            self.errors,
            self.lengths,
            self.features,
            values.data,
            values.indices,
            values.indptr,
        )
        with replacing(path) as stream:
            stream.write(data.getbuffer())

    @classmethod
    def load(cls, path: Path) -> "Lists":
        with np.load(path) as file:
            starts, base, errors, lengths, features, *cells = (file[name] for name in file.files)
        return cls(
            starts,
            base,
            errors,
            lengths,
            features,
            sparse.csr_array(tuple(cells), shape=(len(base), len(features))),
        )


def decode_lists(engine: Engine, pairs: Sequence[Pair], depth: int, headwords: bool) -> Lists:
    return lists_of(pairs, decoded(engine, pairs, depth), headwords)


def decoded(engine: Engine, pairs: Sequence[Pair], depth: int) -> Iterator[list[Candidate]]:
    return (engine.nbest(reading, min(depth, limits.most_candidates(reading))) for reading, _ in pairs)


def lists_of(pairs: Sequence[Pair], found: Iterable[list[Candidate]], headwords: bool) -> Lists:
    stream, is_content = array("I"), array("b")
    sizes, base, errors = [0], [], []
    for (_, references), candidates in zip(pairs, found, strict=True):
        sizes.append(len(candidates))
        for text, score, words in candidates:
            base.append(score - candidates[0].score)
            errors.append(judge(text, references).errors)
            stream.extend([word.token for word in words])
            stream.append(END)
            if headwords:
                is_content.extend([word.is_content for word in words])
                is_content.append(False)
    rows, keys = occurrences(np.array(stream), np.array(is_content, bool), headwords)
    features, columns = np.unique(keys, return_inverse=True)
    counts = sparse.csr_array(
        (np.ones(len(rows), np.float32), (rows, columns)), shape=(len(base), len(features))
    )
    lengths = np.array([len(normalise(pair.references[0])) for pair in pairs])
    lists = Lists(np.cumsum(sizes), np.array(base), np.array(errors), lengths, features, counts)
    differences = counts - counts[lists.references[lists.sentence]]
    lists = replace(lists, values=differences)
    return lists.with_features(features[np.unique(differences.indices)])


@lru_cache(maxsize=1)
def _engine(folder: Path, _manifest: bytes) -> Engine:
    return Engine.load(folder)


def _decode_job(folder: Path, depth: int, headwords: bool, pairs: Sequence[Pair]) -> Lists:
    return decode_lists(_engine(folder, (folder / FILE_NAME).read_bytes()), pairs, depth, headwords)


def make_lists(
    model: ModelName,
    pairs: Sequence[Pair],
    workers: Workers,
    depth: int = TRAINING_DEPTH,
    headwords: bool = True,
    cache: Path | None = None,
) -> Lists:
    """Convert with a model that has not seen the sentences: its errors on those it has teach nothing."""
    folder = locate(model).resolve()
    path = None
    if cache:
        path = cache / f"lists-{cache_key(_identity(folder), depth, headwords, pairs)}.npz"
        if path.exists():
            return Lists.load(path)
    jobs = [pairs[start : start + _SENTENCES_A_JOB] for start in range(0, len(pairs), _SENTENCES_A_JOB)]
    _engine.cache_clear()
    lists = Lists.join(
        list(workers.map(partial(_decode_job, folder, depth, headwords), jobs, "n-best lists"))
    )
    if path:
        path.parent.mkdir(0o700, parents=True, exist_ok=True)
        lists.save(path)
    return lists


def _identity(folder: Path) -> str:
    """A hash of a model's own files and those of the models that it extends."""
    files = (file for each in (folder, *read_manifest(folder).ancestors) for file in sorted(each.iterdir()))
    return files_digest(file for file in files if file.suffix in (".toml", ".bin", ".tsv"))
