"""Builds a whole model in stages: lexicon, annotation, n-gram, vectors, linear weights, network, and so on.

Each stage's result is a file named by a hash of its inputs and the code, so a build resumes, and a changed
recipe repeats only the stages that it affects.
"""

import logging
import random
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from imeengine.files.tables import Pair
from imeengine.model_files.manifest import DEFAULT, read_manifest
from imeengine_plugins.context_vectors import COSTS
from imeengine_tools.build.description import Stages, describe
from imeengine_tools.build.lexicon_stage import make_lexicon
from imeengine_tools.build.name_sentences import name_sentences
from imeengine_tools.build.recipe import Inputs, Recipe
from imeengine_tools.cache_keys import cache_key, files_digest
from imeengine_tools.corpus.annotation import analyser, derive_fragment, derive_pair
from imeengine_tools.corpus.pairs import texts
from imeengine_tools.corpus.shards import Corpus, Fold
from imeengine_tools.corpus.text import file_pairs, file_sentences, find_files, sentences
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.discriminative.expected_risk import expected_risk
from imeengine_tools.discriminative.features import LinearModel
from imeengine_tools.discriminative.nbest_lists import make_lists
from imeengine_tools.embedding.coherence import save_coherence
from imeengine_tools.embedding.pretrained import read_pretrained
from imeengine_tools.embedding.storage import save_vectors
from imeengine_tools.embedding.training import VectorOptions, train
from imeengine_tools.lexicon.casual_forms import casual_sentences
from imeengine_tools.lm.backoff import save_models
from imeengine_tools.lm.kneser_ney import kneser_ney
from imeengine_tools.lm.phrase_starts import with_phrase_starts
from imeengine_tools.lm.spread import save_spread
from imeengine_tools.model_folder import Draft, new_model
from imeengine_tools.recurrent.options import require_torch
from imeengine_tools.recurrent.storage import save_network
from imeengine_tools.workers import Workers, progress

_MOST_LISTS, _LIST_DEPTH = 500_000, 12  # about 4 GB while training
_LONGEST_LISTED = 120  # characters; the best few of a longer sentence differ in too little of it
log = logging.getLogger(__name__)


def _digest(paths: Sequence[Path | None]) -> str:
    listed = (sorted(path.iterdir()) if path.is_dir() else [path] for path in paths if path)
    return files_digest(file for files in listed for file in files)


class Build:
    def __init__(self, recipe: Recipe, inputs: Inputs, cache: Path, workers: Workers) -> None:
        self._recipe = recipe
        self._inputs = inputs
        self._cache = cache.resolve()
        self._workers = workers
        self._files = find_files([inputs.text])
        self._pairs = [pair for path in inputs.pairs for pair in file_pairs(path, inputs.encoding)]
        self._cache.mkdir(parents=True, exist_ok=True)

    def write(self, output: Path) -> None:
        if self._recipe.recurrent_words:
            require_torch()
        with new_model(output, private=False) as draft:
            coherence = self._coherence() if self._inputs.vectors else None  # first, as its files may be bad
            ngram = self._ngram()
            vectors = self._vectors() if self._recipe.vector_words else None
            linear = self._linear(vectors) if self._recipe.max_features else None
            network = self._network() if self._recipe.recurrent_words else None
            spread = self._spread() if self._recipe.max_phrases else None
            stages = Stages(ngram, linear, vectors, coherence, network, spread)
            describe(draft, self._recipe, self._lexicon, stages)

    def _stage(self, name: str, given: object, make: Callable[[Path], object]) -> Path:
        path = self._cache / f"{name}-{cache_key(given)}.bin"
        if path.exists():
            log.info("%s: kept from an earlier run", name)
            return path
        began = time.monotonic()
        make(path)
        log.info("%s: %.0f s", name, time.monotonic() - began)
        return path

    @cached_property
    def _lexicon(self) -> Path:
        inputs = self._inputs
        if not inputs.mozc:
            return read_manifest(DEFAULT).lexicon
        recipe = self._recipe
        given = (
            _digest([inputs.mozc, inputs.classes, inputs.sudachi, inputs.names, *inputs.pairs, *self._files]),
            (recipe.katakana_min_count, recipe.reading_weight, recipe.attested_every, recipe.casual_forms),
        )
        return self._stage(
            "lexicon", given, partial(make_lexicon, recipe, inputs, self._files, self._workers)
        )

    @cached_property
    def _corpus(self) -> Corpus:
        """After the files come the pairs' text, and then the made-up sentences."""
        inputs, recipe = self._inputs, self._recipe
        sources = [
            (file_sentences(file, inputs.encoding), recipe.weight(file.relative_to(inputs.text).as_posix()))
            for file in self._files
        ]
        sources.append((iter(texts(self._pairs)), recipe.pairs_weight))
        model, began = analyser(self._lexicon), time.monotonic()
        sources.append((iter(name_sentences(model.lexicon, recipe.name_frames, recipe.name_sentences)), 1.0))
        casual = casual_sentences(
            recipe.casual_forms, sentences(self._files, inputs.encoding), recipe.casual_sentences
        )
        sources.append((casual, 1.0))
        corpus = Corpus.annotate(model, sources, self._cache / "shards", self._workers)
        log.info(
            "annotation: %.0f s, for %s words", time.monotonic() - began, f"{corpus.token_counts().sum():,}"
        )
        return corpus

    def _files_alone(self) -> Corpus:
        return replace(
            self._corpus, shards=[shard for shard in self._corpus.shards if shard.source < len(self._files)]
        )

    def _ngram(self, without: Fold | None = None) -> Path:
        """Without a fold, all but the files' text is left out too."""
        recipe, corpus = self._recipe, self._files_alone() if without else self._corpus

        def make(path: Path) -> None:
            vocabulary = Vocabulary.most_frequent(
                corpus.model.lexicon, corpus.token_counts(without), None, recipe.min_count
            )
            counts = with_phrase_starts(
                corpus.counts(vocabulary, recipe.order, without), vocabulary, recipe.phrase_starts
            )
            model = kneser_ney(counts, vocabulary.uniform(), recipe.max_ngrams or None)
            save_models(path, vocabulary, {"": model}, recipe.bits)

        settings = recipe.order, recipe.min_count, recipe.max_ngrams, recipe.bits, recipe.phrase_starts
        given = corpus.identity, without, settings
        return self._stage("n-gram-without-fold" if without else "n-gram", given, make)

    def _vectors(self) -> Path:
        recipe, corpus = self._recipe, self._corpus
        settings = VectorOptions(recipe.vector_words, recipe.vector_dimensions, recipe.vector_epochs)
        return self._stage(
            "vectors", (corpus.identity, settings), lambda path: save_vectors(path, train(corpus, settings))
        )

    def _network(self) -> Path:
        """This takes hours, so it also keeps a checkpoint in the cache."""
        from imeengine_tools.recurrent.training import Training

        corpus, options = self._corpus, self._recipe.recurrent_options()

        def make(path: Path) -> None:
            training = Training(corpus, options, self._cache)
            save_network(path, training.listed, training.run().weights())

        return self._stage("network", (corpus.identity, options), make)

    def _coherence(self) -> Path:
        corpus, rows = self._corpus, self._recipe.coherence_rows

        def make(path: Path) -> None:
            sources = [read_pretrained(package) for package in self._inputs.vectors]
            save_coherence(path, corpus.model.lexicon, corpus.token_counts(), sources, rows)

        return self._stage("coherence", (corpus.identity, _digest(self._inputs.vectors), rows), make)

    def _spread(self) -> Path:
        corpus, most = self._corpus, self._recipe.max_phrases
        return self._stage("spread", (corpus.identity, most), lambda path: save_spread(path, corpus, most))

    def _held_out_pairs(self, fold: Fold) -> list[Pair]:
        """Sample the fold's sentences by the weight of their sources, and add the pairs."""
        corpus, draw = self._files_alone(), random.Random(0)
        share = min(
            1,
            _MOST_LISTS * fold.folds / sum(shard.weight * len(shard.sentences()) for shard in corpus.shards),
        )
        chosen: dict[str, None] = {}
        for shard in corpus.shards:
            for sentence in shard.held(fold):
                if len(sentence) <= _LONGEST_LISTED and draw.random() < share * shard.weight:
                    chosen[sentence] = None
        pairs = [
            derive_fragment(corpus.model, sentence, draw)
            if draw.random() < self._recipe.fragments
            else derive_pair(corpus.model, sentence)
            for sentence in progress(chosen, "readings")
        ]
        return pairs + self._pairs

    def _linear(self, vectors: Path | None) -> Path:
        """The weights learn from the errors of an n-gram that has seen neither the fold nor the pairs.

        The vectors take part, so that the weights also correct their leaning towards kanji.
        """
        recipe, fold = self._recipe, Fold(0, self._recipe.folds)
        ngram = self._ngram(fold)

        def make(path: Path) -> None:
            with tempfile.TemporaryDirectory(dir=self._cache) as name:
                describe(Draft(Path(name), None), recipe, self._lexicon, Stages(ngram, context=vectors))
                lists = make_lists(
                    name, self._held_out_pairs(fold), self._workers, _LIST_DEPTH, cache=self._cache
                )
            lists = lists.with_features(lists.repeated_features())
            _, weights = next(expected_risk(lists, recipe.penalty), (0, np.zeros(0)))
            weights[np.argsort(-abs(weights), kind="stable")[recipe.max_features :]] = 0
            LinearModel(lists.features, weights).save(path, self._corpus.model.lexicon)

        search = recipe.class_weight, recipe.end_weight, recipe.width, recipe.margin
        context = vectors and (vectors.name, recipe.context_weight, [getattr(recipe, key) for key in COSTS])
        given = (
            ngram.name,
            self._pairs,
            search,
            context,
            recipe.fragments,
            recipe.penalty,
            recipe.max_features,
        )
        return self._stage("linear", given, make)
