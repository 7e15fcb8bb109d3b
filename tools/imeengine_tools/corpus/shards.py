"""Annotation and counting for text of any size: in shards, on all cores, spilling to disk.

A worker holds one shard (under 0.5 GB). DuckDB merges the shards' counts within MERGE_MEMORY. At most
MAX_NGRAMS rows come back into memory, which bounds estimation too.
"""

import glob
import logging
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xxhash

from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.files.atomic_write import replacing
from imeengine.lexicon.grammar import END
from imeengine_tools.cache_keys import cache_key, files_digest
from imeengine_tools.corpus.annotation import analyser, annotate, sentence_numbers
from imeengine_tools.corpus.counts import Counts, count_ngrams
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.numpy_helpers import Array, save_array
from imeengine_tools.workers import Workers

SHARD_CHARACTERS = 2_000_000
MERGE_MEMORY = "2GB"
MAX_NGRAMS = 40_000_000
# Source weights are summed as whole numbers of this many parts, so that order cannot change a result.
_WEIGHT_PARTS = 1024
log = logging.getLogger(__name__)


class Fold(NamedTuple):
    """One of `folds` parts of a text, made of contiguous blocks of sentences spread through it."""

    number: int
    folds: int
    block: int = 50

    def holds(self, sentence: Array) -> Array:
        held: Array = sentence // self.block % self.folds == self.number
        return held

    def of_stream(self, stream: Array) -> Array:
        return self.holds(sentence_numbers(stream))


class Shard(NamedTuple):
    tokens: Path
    weight: float
    source: int

    def sentences(self) -> list[str]:
        return self.tokens.with_suffix(".txt").read_bytes().decode().split("\n")

    def held(self, fold: Fold) -> list[str]:
        sentences = self.sentences()
        return list(compress(sentences, fold.holds(np.arange(len(sentences)))))


class _Text(NamedTuple):
    text: bytes
    shard: Shard


def _annotate_shard(lexicon: Path, word_lists: tuple[Path, ...], job: _Text) -> Shard:
    if not job.shard.tokens.exists():
        with replacing(job.shard.tokens.with_suffix(".txt")) as file:
            file.write(job.text)
        save_array(job.shard.tokens, annotate(analyser(lexicon, word_lists), job.text.decode().split("\n")))
    return job.shard


def _count_shard(folder: Path, order: int, without: Fold | None, job: tuple[int, Shard]) -> Path:
    import duckdb

    number, shard = job
    stream = np.load(shard.tokens)
    if without:
        stream = stream[~without.of_stream(stream)]
    counts = count_ngrams(np.load(folder / "numbers.npy")[stream], order)
    count = counts.count.astype(np.int64)
    table = {f"w{index}": column for index, column in enumerate(counts.columns)}
    table |= {"n": count, "mass": count * max(1, round(shard.weight * _WEIGHT_PARTS))}
    path = folder / f"{number}.parquet"
    with duckdb.connect(config={"threads": 1}) as database:
        database.register("shard", table)
        try:
            database.table("shard").write_parquet(str(path))
        except duckdb.IOException as error:
            raise InputError(f"{folder.parent}: counting failed: {error}") from error
    return path


@dataclass(frozen=True)
class Corpus:
    """Annotated text on disk."""

    model: Model
    shards: list[Shard]
    folder: Path
    workers: Workers

    @classmethod
    def annotate(
        cls, model: Model, sources: Iterable[tuple[Iterable[str], float]], folder: Path, workers: Workers
    ) -> "Corpus":
        """`sources` are (sentences, weight). Shards already in `folder` from the same inputs are reused."""
        folder = folder.resolve()
        folder.mkdir(0o700, parents=True, exist_ok=True)  # it will hold the text
        lexicon = model.manifest.lexicon.resolve()
        word_lists = tuple(path.resolve() for path in model.manifest.word_lists)
        seed = int(cache_key(files_digest((lexicon, *word_lists))), 16)
        jobs = (
            _Text(text, Shard(folder / f"{xxhash.xxh3_128_hexdigest(text, seed)}.npy", weight, source))
            for source, (sentences, weight) in enumerate(sources)
            for text in _cut(sentences)
        )
        shards = list(workers.map(partial(_annotate_shard, lexicon, word_lists), jobs, "annotating shards"))
        if not shards:
            raise InputError("the text holds no Japanese sentences")
        return cls(model, shards, folder, workers)

    @property
    def identity(self) -> list[tuple[str, float]]:
        """Equal for the same text, lexicon and weights."""
        return [(shard.tokens.name, shard.weight) for shard in self.shards]

    def streams(self) -> Iterator[Array]:
        return (np.load(shard.tokens) for shard in self.shards)

    def token_counts(
        self, without: Fold | None = None, weight: Callable[[Shard], float] | None = None
    ) -> Array:
        size = self.model.lexicon.token_count
        total: Array = np.zeros(size, np.float64 if weight else np.int64)
        for shard, stream in zip(self.shards, self.streams(), strict=True):
            counts = np.bincount(stream[~without.of_stream(stream)] if without else stream, minlength=size)
            total += counts * weight(shard) if weight else counts
        return total

    def held_out(self, most_words: int = 2_000_000) -> tuple[Fold, Array]:
        """Choose a tenth of the text, or less if that is over `most_words`, and return it as a stream."""
        counts = self.token_counts()
        fold = Fold(1, max(10, int(counts.sum()) // most_words), int(np.clip(counts[END] // 100, 1, 50)))
        return fold, np.concatenate([stream[fold.of_stream(stream)] for stream in self.streams()])

    def counts(self, vocabulary: Vocabulary, order: int, without: Fold | None = None) -> Counts:
        with tempfile.TemporaryDirectory(dir=self.folder) as name:
            folder = Path(name)
            save_array(folder / "numbers.npy", vocabulary.numbers)
            count = partial(_count_shard, folder, order, without)
            return _merge(
                list(self.workers.map(count, list(enumerate(self.shards)), "counting")), order, folder
            )


def _cut(sentences: Iterable[str]) -> Iterator[bytes]:
    batch: list[str] = []
    size = 0
    for sentence in sentences:
        batch.append(sentence)
        size += len(sentence)
        if size >= SHARD_CHARACTERS:
            yield "\n".join(batch).encode(errors="replace")
            batch, size = [], 0
    if batch:
        yield "\n".join(batch).encode(errors="replace")


def _merge(parts: Sequence[Path], order: int, folder: Path) -> Counts:
    import duckdb

    words = [f"w{index}" for index in range(order)]
    keys = ", ".join(words)
    settings = {"memory_limit": MERGE_MEMORY, "preserve_insertion_order": "false"}
    settings["temp_directory"] = str(folder / "spilt")  # a database file's path would be parsed as a URL
    try:
        with duckdb.connect(config=dict(settings)) as database:
            database.execute("SET enable_progress_bar = false")
            database.execute(
                f"CREATE TABLE grams AS SELECT {keys}, sum(n)::DOUBLE AS n, sum(mass)::DOUBLE AS mass "
                f"FROM read_parquet(?, hive_partitioning = false) GROUP BY {keys}",
                [[glob.escape(str(part)) for part in parts]],  # DuckDB takes each for a pattern
            )
            query = "SELECT * FROM grams"
            if (rows := database.execute("SELECT count(*) FROM grams").fetchall()[0][0]) > MAX_NGRAMS:
                log.warning(
                    "keeping the %s most frequent of %s distinct n-grams", f"{MAX_NGRAMS:,}", f"{rows:,}"
                )
                ranked = f"SELECT * FROM grams ORDER BY mass DESC, hash({keys}), {keys}"
                database.execute("SET preserve_insertion_order = true")
                database.execute(
                    f"CREATE TABLE ranked AS {ranked}"
                )  # a full sort spills; a top-n heap cannot
                query = f"SELECT * FROM ranked WHERE rowid < {MAX_NGRAMS}"
            table = database.execute(query).fetchnumpy()
    except duckdb.OperationalError as error:
        raise InputError(f"{folder.parent}: counting failed: {error}") from error
    columns = [np.asarray(table[word]) for word in words]
    return Counts(columns, np.asarray(table["n"]), np.asarray(table["mass"]) / _WEIGHT_PARTS)
