"""Trains over shards, in rounds: a few jobs start from the same numbers, and their results are merged.

A job takes a slice of every shard, so that it meets all the sources mixed. Its memory does not grow with the
text, and the result does not depend on where or in what order the jobs run.
"""

import math
import pickle
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from imeengine.lexicon.grammar import END
from imeengine_tools.corpus.shards import Corpus, Fold, Shard
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.embedding.descent import Descent
from imeengine_tools.embedding.parameters import Parameters
from imeengine_tools.embedding.task import Task, make_task
from imeengine_tools.numpy_helpers import Array
from imeengine_tools.workers import progress

_JOBS_A_ROUND = 2
_WORDS_A_JOB = 3_000_000
_LEAST_ROUNDS = 8
_LEAST_COUNT = 2
# A small text is read more often, until about this many words have been seen.
_WORDS_TO_SEE, _FEWEST_EPOCHS, _MOST_EPOCHS = 3_000_000, 3, 12
_RATE, _GATE_RATE = 0.14, 0.003  # both fall to 0 by the end
_DROPOUT = 0.1
# People convert bits of sentences, and may have typed one before. These shares of the text are seen so.
_FRAGMENTS, _AFTER_A_SENTENCE = 0.12, 0.3
_LONGEST_FRAGMENT, _LONGEST_SENTENCE = 7, 300  # words
# Sources of this weight or more are read whole. Of others, a share by the square root: rare words need them.
_FULL_WEIGHT = 2.0


class VectorOptions(NamedTuple):
    words: int = 100_000
    dimensions: int = 128
    epochs: int = 3


class Vectors(NamedTuple):
    vocabulary: Vocabulary
    kinds: Array
    own: Array
    context: Array
    gates: Array
    """[relation, the later or the earlier word is judged, dimension]."""
    biases: Array


class _Job(NamedTuple):
    number: int
    slice: int
    slices: int
    remaining: float
    """The share of training still to come."""


def _chance(shards: Sequence[Shard], shard: Shard) -> float:
    """That a sentence of the shard is read in an epoch."""
    return math.sqrt(min(1.0, shard.weight / min(_FULL_WEIGHT, max(other.weight for other in shards))))


def _sentences(shard: Shard, job: _Job, without: Fold | None) -> Array:
    """Return the whole sentences that end in the job's slice of a shard."""
    stream = np.load(shard.tokens, mmap_mode="r")
    if without:
        stream = stream[~without.of_stream(stream)]
    cuts = []
    for part in (job.slice, job.slice + 1):
        cut = len(stream) * part // job.slices
        while cut and stream[cut - 1] != END:
            cut -= 1
        cuts.append(cut)
    return np.array(stream[cuts[0] : cuts[1]])


def _stretches(stream: Array, chances: Array, random: np.random.Generator) -> Array:
    """Return rows of (start of the context, start of the targets, end), shuffled."""
    ends = np.flatnonzero(stream == END)
    starts = np.append(0, ends[:-1] + 1)[: len(ends)]
    ends = np.minimum(ends, starts + _LONGEST_SENTENCE)
    before = np.maximum(np.append(0, starts[:-1])[: len(ends)], starts - _LONGEST_SENTENCE)
    lot = random.random(len(ends))
    is_fragment = lot < _FRAGMENTS
    starts += (is_fragment * random.random(len(ends)) * (ends - starts)).astype(int)
    cut_ends = np.minimum(ends, starts + random.integers(2, _LONGEST_FRAGMENT + 1, len(ends)))
    rows = np.column_stack(
        [np.where(lot > 1 - _AFTER_A_SENTENCE, before, starts), starts, np.where(is_fragment, cut_ends, ends)]
    )
    return random.permutation(rows[random.random(len(ends)) < chances[ends]])


def _run_job(folder: Path, shards: Sequence[Shard], without: Fold | None, job: _Job) -> Path:
    task: Task = pickle.loads((folder / "task").read_bytes())
    parameters = Parameters.load(folder / "start")
    streams = [_sentences(shard, job, without) for shard in shards]
    chances = np.repeat([_chance(shards, shard) for shard in shards], [len(part) for part in streams])
    stream, random = np.concatenate(streams), np.random.default_rng(job.number)
    rates = _RATE * job.remaining, _GATE_RATE * job.remaining
    descent = Descent(task, parameters, *rates, _DROPOUT, int(random.integers(2**63)))
    descent.learn(task.numbers[stream], _stretches(stream, chances, random))
    parameters.save(result := folder / f"job-{job.number % _JOBS_A_ROUND}")
    return result


def epochs_for(words: int) -> int:
    return int(np.clip(_WORDS_TO_SEE // max(words, 1), _FEWEST_EPOCHS, _MOST_EPOCHS))


def train(corpus: Corpus, settings: VectorOptions, without: Fold | None = None) -> Vectors:
    counts = corpus.token_counts(without, partial(_chance, corpus.shards))
    vocabulary = Vocabulary.most_frequent(
        corpus.model.lexicon, counts, settings.words, min_count=_LEAST_COUNT
    )
    task = make_task(vocabulary, counts)
    parameters = Parameters.initial(task.parts.shape[1], settings.dimensions)
    rounds = max(
        math.ceil(_LEAST_ROUNDS / settings.epochs), int(counts.sum()) // _WORDS_A_JOB // _JOBS_A_ROUND
    )
    slices, random = rounds * _JOBS_A_ROUND, np.random.default_rng(0)
    order = np.concatenate([random.permutation(slices) for _ in range(settings.epochs)]).tolist()
    with tempfile.TemporaryDirectory(dir=corpus.folder) as name:
        folder = Path(name)
        (folder / "task").write_bytes(pickle.dumps(task))
        run = partial(_run_job, folder, corpus.shards, without)
        for first in progress(range(0, len(order), _JOBS_A_ROUND), "word vectors"):
            parameters.save(folder / "start")
            jobs = [
                _Job(number, order[number], slices, 1 - first / len(order))
                for number in range(first, first + _JOBS_A_ROUND)
            ]
            results = corpus.workers.map(run, jobs, "round")
            parameters = parameters.merged(list(map(Parameters.load, results)))
    own, gates = task.parts @ parameters.own, parameters.gates
    return Vectors(
        vocabulary,
        task.kinds,
        own,
        task.parts @ parameters.context,
        gates[:-1].reshape(-1, 2, settings.dimensions),
        (own * gates[-1]).sum(axis=1) * (task.chances > 0),
    )
