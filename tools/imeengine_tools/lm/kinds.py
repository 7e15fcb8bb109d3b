"""Trains any kind of language model from an annotated corpus."""

from collections.abc import Callable
from typing import NamedTuple

from imeengine.errors import InputError
from imeengine.lexicon.grammar import END
from imeengine_tools.clustering.exchange import exchange_tree
from imeengine_tools.clustering.mdi import mdi_tree
from imeengine_tools.clustering.tree import ClassTree
from imeengine_tools.corpus.counts import Counts, count_ngrams
from imeengine_tools.corpus.shards import Corpus
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.lm.backoff import BackoffModel
from imeengine_tools.lm.class_ngram import class_given_classes, word_given_classes
from imeengine_tools.lm.jelinek_mercer import jelinek_mercer
from imeengine_tools.lm.katz import katz
from imeengine_tools.lm.kneser_ney import kneser_ney
from imeengine_tools.lm.levels import WORDS

TREES: dict[str, Callable[[Counts, int, int, int, int], ClassTree]] = {
    "exchange": exchange_tree,
    "mdi": mdi_tree,
}


class Settings(NamedTuple):
    kind: str
    order: int = 3
    max_ngrams: int | None = None
    depth: int = 3
    branching: int = 6
    classes: int = 500
    min_class_size: int = 2
    equation: int = 21
    distinct: bool = True
    tree: str = "exchange"

    def check(self) -> None:
        if self.kind in ("class", "hclm", "lihlm") and self.order not in (2, 3):
            raise InputError(f"--kind {self.kind} takes --order 2 or 3")
        if self.max_ngrams and self.kind != "kn":
            raise InputError("--max-ngrams works only with --kind kn")


def _tree(counts: Counts, size: int, settings: Settings) -> ClassTree:
    if settings.kind == "class":
        return mdi_tree(counts, size, settings.classes, 1, settings.min_class_size)
    return TREES[settings.tree](counts, size, settings.branching, settings.depth, settings.min_class_size)


def train(corpus: Corpus, vocabulary: Vocabulary, settings: Settings) -> BackoffModel:
    uniform, order, size = vocabulary.uniform(), settings.order, len(vocabulary)
    counts = corpus.counts(vocabulary, order)
    if settings.kind == "kn":
        return kneser_ney(counts, uniform, settings.max_ngrams)
    if settings.kind == "class":
        form = word_given_classes if settings.equation == 21 else class_given_classes
        return form(counts, uniform, _tree(counts, size, settings).leaves)
    if settings.kind in ("katz", "hclm"):
        shape = _tree(counts, size, settings).shape() if settings.kind == "hclm" else WORDS
        return katz(counts, uniform, shape, settings.distinct)
    fold, held_out = corpus.held_out()
    if not (held_out == END).any():
        raise InputError(f"--kind {settings.kind} holds some text out, and needs at least two sentences")
    rest = corpus.counts(vocabulary, order, without=fold)
    # A tree that had seen the held-out text would predict it too well, and EM would trust its classes.
    shape = _tree(rest, size, settings).shape() if settings.kind == "lihlm" else WORDS
    return jelinek_mercer(
        rest, uniform, count_ngrams(vocabulary.numbers[held_out], order), shape, counts, settings.distinct
    )
