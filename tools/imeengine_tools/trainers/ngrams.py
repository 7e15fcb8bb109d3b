"""The kinds of n-gram. Each is an entry point in pyproject.toml, and differs only in how it estimates."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from imeengine.errors import InputError
from imeengine.lexicon.grammar import END
from imeengine_tools.clustering.exchange import exchange_tree
from imeengine_tools.clustering.mdi import mdi_tree
from imeengine_tools.clustering.tree import ClassTree
from imeengine_tools.corpus.counts import Counts, count_ngrams
from imeengine_tools.corpus.shards import Corpus
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.lm.backoff import BackoffModel, save_models
from imeengine_tools.lm.class_ngram import class_given_classes, word_given_classes
from imeengine_tools.lm.jelinek_mercer import jelinek_mercer
from imeengine_tools.lm.katz import katz
from imeengine_tools.lm.kneser_ney import kneser_ney
from imeengine_tools.lm.levels import WORDS, Shape
from imeengine_tools.trainers.training_text import TrainingText

TREES: dict[str, Callable[[Counts, int, int, int, int], ClassTree]] = {
    "exchange": exchange_tree,
    "mdi": mdi_tree,
}


class NgramOptions(NamedTuple):
    """The flags of `imeengine-train lm`."""

    order: int = 3
    vocabulary: int | None = None
    min_count: int = 1
    max_ngrams: int | None = None
    bits: int = 0
    depth: int = 3
    branching: int = 6
    classes: int = 500
    min_class_size: int = 2
    equation: int = 21
    distinct: bool = True
    tree: str = "exchange"


class NgramTrainer:
    replaces_word_model = True
    uses_classes: ClassVar[bool] = False
    prunes: ClassVar[bool] = False

    def __init__(self, corpus: Corpus, options: NgramOptions) -> None:
        self.corpus, self.options = corpus, options
        self.vocabulary = Vocabulary.most_frequent(
            corpus.model.lexicon, corpus.token_counts(), options.vocabulary, options.min_count
        )
        self.counts = corpus.counts(self.vocabulary, options.order)
        self.uniform = self.vocabulary.uniform()

    def estimate(self) -> BackoffModel:
        raise NotImplementedError

    def shape(self, counts: Counts) -> Shape:
        """Return the levels that the model backs off through: words alone, or a tree of their classes too."""
        if not self.uses_classes:
            return WORDS
        options = self.options
        size = len(self.vocabulary)
        return TREES[options.tree](
            counts, size, options.branching, options.depth, options.min_class_size
        ).shape()

    @classmethod
    def check(cls, **flags: Any) -> None:
        if unknown := sorted(flags.keys() - set(NgramOptions._fields)):
            raise InputError(f"an n-gram takes no --{unknown[0].replace('_', '-')}")
        options = NgramOptions(**flags)
        if cls.uses_classes and options.order not in (2, 3):
            raise InputError("this --kind takes --order 2 or 3")
        if options.max_ngrams and not cls.prunes:
            raise InputError("--max-ngrams works only with --kind kn")

    @classmethod
    def train(cls, sentences: TrainingText, file: Path, **flags: Any) -> str:
        trainer = cls(sentences.corpus, NgramOptions(**flags))
        model = trainer.estimate()
        save_models(file, trainer.vocabulary, {"": model}, trainer.options.bits)
        return (
            f"{model.ngram_count:,} n-grams over {len(trainer.vocabulary):,} words, "
            f"from {sentences.corpus.token_counts().sum():,} tokens"
        )


class KneserNey(NgramTrainer):
    prunes = True

    def estimate(self) -> BackoffModel:
        return kneser_ney(self.counts, self.uniform, self.options.max_ngrams)


class Katz(NgramTrainer):
    def estimate(self) -> BackoffModel:
        return katz(self.counts, self.uniform, self.shape(self.counts), self.options.distinct)


class HierarchicalKatz(Katz):
    uses_classes = True


class Interpolated(NgramTrainer):
    def estimate(self) -> BackoffModel:
        order, (fold, held_out) = self.options.order, self.corpus.held_out()
        if not (held_out == END).any():
            raise InputError("this --kind holds some text out, and needs at least two sentences")
        rest = self.corpus.counts(self.vocabulary, order, without=fold)
        held_counts = count_ngrams(self.vocabulary.numbers[held_out], order)
        # A tree that had seen the held-out text would predict it too well, and EM would trust its classes.
        shape = self.shape(rest)
        return jelinek_mercer(rest, self.uniform, held_counts, shape, self.counts, self.options.distinct)


class HierarchicalInterpolated(Interpolated):
    uses_classes = True


class ClassNgram(NgramTrainer):
    uses_classes = True

    def estimate(self) -> BackoffModel:
        options = self.options
        tree = mdi_tree(self.counts, len(self.vocabulary), options.classes, 1, options.min_class_size)
        form = word_given_classes if options.equation == 21 else class_given_classes
        return form(self.counts, self.uniform, tree.leaves)
