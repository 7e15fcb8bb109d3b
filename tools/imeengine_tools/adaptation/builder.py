"""Trains the parts of an adapted model in a scratch folder, and puts them together into trial models."""

import shutil
from collections.abc import Sequence
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np

from imeengine.engine.model import Model
from imeengine.files.tables import Pair
from imeengine.model_files.manifest import ModelName
from imeengine_plugins.mixture import is_probabilistic
from imeengine_tools.adaptation.background import Domains, sampled_background
from imeengine_tools.adaptation.new_words import new_words
from imeengine_tools.clustering.exchange import adaptive_classes, standard_classes
from imeengine_tools.corpus.annotation import annotate
from imeengine_tools.corpus.counts import count_ngrams
from imeengine_tools.corpus.pairs import texts
from imeengine_tools.corpus.shards import Corpus
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.discriminative.features import LinearModel
from imeengine_tools.embedding.storage import save_vectors
from imeengine_tools.embedding.training import VectorOptions, epochs_for, train
from imeengine_tools.lm.backoff import save_models
from imeengine_tools.lm.class_adaptation import adapt_classes
from imeengine_tools.lm.kneser_ney import kneser_ney
from imeengine_tools.lm.mapping import Mapping
from imeengine_tools.lm.mixture import mixture_weights
from imeengine_tools.lm.perplexity import log_probabilities
from imeengine_tools.lm.plugin_lookup import word_model
from imeengine_tools.model_folder import CONTEXT, WORDS, Draft, Table, new_id, write_word_list
from imeengine_tools.numpy_helpers import Array
from imeengine_tools.workers import Workers

_WORD_LIST = "words.tsv"
_DIMENSIONS = 64
_CLASS_VOCABULARY = 20_000
_MAPPING_VOCABULARY = 4_000  # a step of EM takes time in its square
# The least share of a mixture. EM on a little text must not silence the background, or the user's words.
_LEAST_SHARE = 0.02


class AdaptationOptions(NamedTuple):
    base: ModelName = None
    background: Sequence[str] = ()
    """Sentences of the base model's domain. By default, they are drawn from the base model."""
    classes: int = 150
    clustering: str = "adaptive"
    """standard, adaptive, or bigram: adaptive and conditioned on the target's bigrams."""
    history: bool = True
    """Whether p(word | class) depends on the history too."""
    headwords: bool = True
    as_reranker: bool = False
    adds_words: bool = True


class Design(NamedTuple):
    """What an adapted model is made of, besides its new words."""

    parts: tuple[str, ...] = ()
    """Models of the user's text (li, class, mapping) that are mixed with the base's."""
    shares: tuple[float, ...] = ()
    """The base's share of the mixture, and then each part's."""
    linear: Path | None = None
    context_weight: float = 0
    """Of context vectors that are trained on the user's text."""
    base_context_share: float = 1
    """What is left of the weight of the base's own."""


class ModelBuilder:
    def __init__(self, folder: Path, training: Sequence[Pair], options: AdaptationOptions) -> None:
        self.folder = folder
        self.training = training
        self.options = options
        self.mapping_targets: list[tuple[str, float]] = []
        self._numbers = count()
        folder.mkdir(parents=True, exist_ok=True)
        self._base = Model.load(options.base)
        self.words = new_words(self._base, training) if options.adds_words else []
        write_word_list(folder / _WORD_LIST, self.words)
        self.model = Model.load(self.trial(Design()))
        """The base model with the new words."""

    def trial(self, design: Design) -> Path:
        """Return the folder of a working model."""
        folder = self.folder / f"trial-{next(self._numbers)}"
        folder.mkdir(exist_ok=True)
        self.write(design, Draft(folder, self.options.base))
        return folder

    def write(self, design: Design, draft: Draft, description: str = "") -> None:
        def copied(path: Path) -> str:
            return Path(shutil.copyfile(path, draft.folder / path.name)).name

        plugins = []
        if design.parts:
            names = {"li": "kn", "class": "class-adapted", "mapping": "mapping"}
            own = [{"name": names[part], "file": copied(self._part_file(part))} for part in design.parts]
            plugins.append(self._mixture(own, design.shares))
        if design.linear:
            plugin_id = new_id(self._base.manifest, "adapted")
            name = "linear-reranker" if self.options.as_reranker else "linear"
            plugins.append({"id": plugin_id, "name": name, "weight": 1.0, "file": copied(design.linear)})
        if design.context_weight:
            plugin = {"id": new_id(self._base.manifest, CONTEXT), "name": CONTEXT}
            plugins.append(
                plugin | {"weight": design.context_weight, "file": copied(self._part_file("context"))}
            )
        for spec in self._base.manifest.plugins if design.base_context_share != 1 else ():
            if spec.id == CONTEXT:
                plugins.append({"id": CONTEXT, "weight": round(spec.weight * design.base_context_share, 3)})
        words = {"words": copied(self.folder / _WORD_LIST)} if self.words else {}
        draft.describe({"description": description, **words, "plugin": plugins})

    def _mixture(self, own: list[Table], shares: Sequence[float]) -> Table:
        """It takes the place of the base's language model, and has that as its first component."""
        plugin: Table = {"id": WORDS, "name": "li", "weight": 1.0}
        if any(map(is_probabilistic, self._base.scorers)):
            spec = next(spec for spec in self._base.manifest.plugins if spec.id == word_model(self._base).id)
            plugin |= {
                "id": spec.id,
                # A network has taken over part of the base n-gram's work, but knows nothing of this text.
                "weight": spec.fast_weight or spec.weight,
                "end_weight": spec.options.get("end_weight", 1.0),
            }
            own = [{"id": spec.id}, *own]
        shares = shares or [1 / len(own)] * len(own)
        return plugin | {"components": [part | {"weight": w} for part, w in zip(own, shares, strict=True)]}

    def mix(self, parts: tuple[str, ...], tuning: Sequence[Pair]) -> Design:
        """Set the shares of a mixture by EM."""
        model = Model.load(self.trial(Design(parts)))
        sentences = [model.analyzer.words(text) for text in texts(tuning)]
        components = getattr(word_model(model).plugin, "components", ())
        shares = mixture_weights(np.array([log_probabilities(part, sentences) for part in components]))
        return Design(parts, tuple(np.maximum(shares, _LEAST_SHARE).round(4).tolist()))

    def save_linear(self, linear: LinearModel) -> Path:
        path = self.folder / f"linear{next(self._numbers)}.bin"
        linear.save(path, self.model.lexicon)
        return path

    def trial_without(self, design: Design, unseen: Array) -> Path:
        """Return a model whose n-gram has not seen some of the training sentences, given as a mask."""
        folder = self.trial(design)
        kept = [pair for pair, is_unseen in zip(self.training, unseen, strict=True) if not is_unseen]
        self._train_li(folder / self._part_file("li").name, annotate(self.model, texts(kept)))
        return folder

    @cached_property
    def _stream(self) -> Array:
        return annotate(self.model, texts(self.training))

    @cached_property
    def _background(self) -> Array:
        given = self.options.background
        return annotate(self.model, given) if given else sampled_background(self.model)

    def _part_file(self, part: str) -> Path:
        path = self.folder / f"{part}.bin"
        if not path.exists():
            trainers = {"li": self._train_li, "class": self._train_class, "mapping": self._train_mapping}
            trainers["context"] = self._train_context
            trainers[part](path, self._stream)
        return path

    def _train_li(self, path: Path, stream: Array) -> None:
        vocabulary = Vocabulary.of_stream(self.model.lexicon, stream)
        counts = count_ngrams(vocabulary.numbers[stream], 3)
        save_models(path, vocabulary, {"": kneser_ney(counts, vocabulary.uniform())})

    def _train_class(self, path: Path, stream: Array) -> None:
        options = self.options
        vocabulary, background, target = Domains.of_streams(
            self.model.lexicon, self._background, stream, _CLASS_VOCABULARY
        )
        classes = standard_classes(background, len(vocabulary), options.classes)
        if options.clustering != "standard":
            classes = adaptive_classes(background, target, classes, options.clustering == "bigram")
        save_models(
            path,
            vocabulary,
            adapt_classes(background, target, vocabulary.uniform(), classes, options.history),
        )

    def _train_context(self, path: Path, stream: Array) -> None:
        sources = [(texts(self.training), 1.0)]
        corpus = Corpus.annotate(self.model, sources, self.folder / "shards", Workers())
        save_vectors(
            path, train(corpus, VectorOptions(dimensions=_DIMENSIONS, epochs=epochs_for(len(stream))))
        )

    def _train_mapping(self, path: Path, stream: Array) -> None:
        vocabulary, background, target = Domains.of_streams(
            self.model.lexicon, self._background, stream, _MAPPING_VOCABULARY
        )
        mapping = Mapping(background, target, len(vocabulary))
        mapping.fit()
        self.mapping_targets = mapping.ranked_targets(vocabulary.words)
        save_models(path, vocabulary, {"": mapping.model(vocabulary.uniform())})
