"""Hierarchical n-grams against the depth of their class tree (Zitouni and Zhou 2007, section 7)."""

import tempfile
import time
from functools import cache, cached_property, partial
from pathlib import Path

import numpy as np

from imeengine import Engine
from imeengine.errors import InputError
from imeengine.evaluation.metrics import cer, judge
from imeengine.files.tables import Pair
from imeengine.lexicon.grammar import END
from imeengine_tools.clustering.mdi import mdi_tree
from imeengine_tools.clustering.tree import ClassTree
from imeengine_tools.corpus.annotation import annotate, derive_pair
from imeengine_tools.corpus.counts import Counts, count_ngrams, ngram_columns
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.experiments.report import Report
from imeengine_tools.experiments.study_setup import StudySetup
from imeengine_tools.experiments.text import take_sentences, take_words
from imeengine_tools.lm.backoff import BackoffModel, perplexity, save_models
from imeengine_tools.lm.class_ngram import class_given_classes, word_given_classes
from imeengine_tools.lm.jelinek_mercer import jelinek_mercer
from imeengine_tools.lm.katz import katz
from imeengine_tools.lm.kneser_ney import kneser_ney
from imeengine_tools.lm.mixture import mixed, mixture_weights
from imeengine_tools.model_folder import Draft, with_word_model
from imeengine_tools.numpy_helpers import Array
from imeengine_tools.trainers.ngrams import TREES

SIZES = (5_000, 20_000)
_DEPTHS = range(5)
_BRANCHING = 6
_FLAT_CLASSES = 500
_ORDERS = {2: "bigram", 3: "trigram"}
# Each model is (title, method, depth). At depth 0 the hierarchical models are the plain ones.
_MODELS = [
    *((f"HCLM, depth {depth}" if depth else "Katz", "hclm", depth) for depth in _DEPTHS),
    ("HCLM, depth 3, --no-distinct", "hclm raw", 3),
    ("HCLM, depth 3, --no-distinct --tree mdi", "hclm raw mdi", 3),
    *((f"LIHLM, depth {depth}" if depth else "Interpolated", "lihlm", depth) for depth in _DEPTHS),
    ("LIHLM, depth 3, --no-distinct", "lihlm raw", 3),
    ("LIHLM, depth 3, --no-distinct --tree mdi", "lihlm raw mdi", 3),
    ("Class, equation 21", "class21", 0),
    ("Class, equation 22", "class22", 0),
    ("Katz + class 22, mixed", "mixture", 0),
    ("Kneser-Ney", "kn", 0),
]
Result = dict[str, float]


class _Text:
    def __init__(self, setup: StudySetup) -> None:
        self.setup = setup

    @cached_property
    def parts(self) -> tuple[list[Pair], Array, Array, Array]:
        """Test pairs, then the test, tuning and training streams."""
        setup, model = self.setup, self.setup.analyser
        text = setup.shuffled()
        test, tuning = (take_sentences(text, 4 * setup.held_out) for _ in range(2))
        training = take_words(setup, text, setup.words)
        if not len(training):
            raise InputError("too little text; lower --held-out")
        pairs = [derive_pair(model, sentence) for sentence in test[: setup.held_out]]
        return pairs, annotate(model, test), annotate(model, tuning), training

    def sizes(self) -> list[int]:
        return [int(np.count_nonzero(stream != END)) for stream in self.parts[1:]]


class _Bench:
    """All the models of one vocabulary."""

    def __init__(self, text: _Text, size: int) -> None:
        self._setting = text.setup
        self._pairs, *streams = text.parts
        self._vocabulary = Vocabulary.of_stream(text.setup.analyser.lexicon, streams[-1], size)
        self._test, self._tuning, training = (self._vocabulary.numbers[stream] for stream in streams)
        trigrams = count_ngrams(training, 3)
        self._counts = {order: trigrams.shortened(order) for order in _ORDERS}
        self._tree = cache(self._make_tree)

    def _make_tree(self, method: str) -> ClassTree:
        return TREES[method](self._counts[2], len(self._vocabulary), _BRANCHING, max(_DEPTHS), 2)

    @cached_property
    def _flat(self) -> Array:
        return mdi_tree(self._counts[2], len(self._vocabulary), _FLAT_CLASSES, 1).leaves

    def _train(self, method: str, depth: int, counts: Counts) -> list[BackoffModel]:
        uniform = self._vocabulary.uniform()
        method, *notes = method.split()
        if method in ("hclm", "lihlm"):
            shape, distinct = (
                self._tree("mdi" if "mdi" in notes else "exchange").shape(depth),
                "raw" not in notes,
            )
            if method == "hclm":
                return [katz(counts, uniform, shape, distinct)]
            tuning = count_ngrams(self._tuning, counts.order)
            return [jelinek_mercer(counts, uniform, tuning, shape, distinct=distinct)]
        if method == "kn":
            return [kneser_ney(counts, uniform)]
        model = (word_given_classes if method == "class21" else class_given_classes)(
            counts, uniform, self._flat
        )
        return [katz(counts, uniform), model] if method == "mixture" else [model]

    def _is_unseen(self, order: int) -> Array:
        shape = (len(self._vocabulary),) * order
        seen, met = (
            np.ravel_multi_index(columns, shape)
            for columns in (self._counts[order].columns, ngram_columns(self._test, order))
        )
        return ~np.isin(met, seen)

    def measure(self, method: str, depth: int, order: int) -> Result:
        models = self._train(method, depth, self._counts[order])
        both = np.concatenate([self._tuning, self._test])
        tuning, test = np.hsplit(
            np.array([model.log_probabilities(both) for model in models]), [len(self._tuning)]
        )
        shares = mixture_weights(tuning)
        scores = mixed(test, shares)
        result = {"perplexity": perplexity(scores), "unseen": perplexity(scores[self._is_unseen(order)])}
        return result | (self._decode(models, shares) if order == 3 else {})

    def _decode(self, models: list[BackoffModel], shares: Array) -> Result:
        with tempfile.TemporaryDirectory(dir=self._setting.work) as name:
            parts = []
            for number, (model, share) in enumerate(zip(models, shares.tolist(), strict=True)):
                save_models(Path(name, f"{number}.bin"), self._vocabulary, {"": model})
                parts.append(
                    {"name": "kn", "file": f"{number}.bin", "weight": share}
                )  # all are queried alike
            plugin = parts[0] if len(parts) == 1 else {"name": "li", "components": parts}
            Draft(Path(name), self._setting.base).describe(with_word_model(plugin))
            seconds, rate = _timed(Engine.load(name), self._pairs)
        return {"cer": rate, "time": seconds / self._base_seconds}

    @cached_property
    def _base_seconds(self) -> float:
        return _timed(Engine.load(self._setting.base), self._pairs)[0]


def _timed(engine: Engine, pairs: list[Pair]) -> tuple[float, float]:
    began = time.process_time()
    outputs = [engine.convert(pair.reading) for pair in pairs]
    seconds = time.process_time() - began
    return seconds, cer([judge(text, pair.references) for text, pair in zip(outputs, pairs, strict=True)])


def _measure_all(text: _Text, size: int) -> dict[tuple[str, int, int], Result]:
    bench = cache(partial(_Bench, text, size))  # not made at all if every result is kept

    def measure(method: str, depth: int, order: int) -> Result:
        return bench().measure(method, depth, order)

    return {
        (method, depth, order): text.setup.result(
            f"hierarchy-{size}-{method}-{depth}-{order}", partial(measure, method, depth, order)
        )
        for order in _ORDERS
        for _, method, depth in _MODELS
    }


def run(setup: StudySetup) -> Path:
    text = _Text(setup)
    test, tuning, training = setup.result("hierarchy-sizes", text.sizes)
    results = {size: _measure_all(text, size) for size in setup.sizes or SIZES}
    report = Report(setup.output, "Hierarchical language models")
    report.paragraph(
        f"Trained on {training:,} words, tuned on {tuning:,} and tested on {test:,}, in contiguous blocks. "
        "Words outside the vocabulary count as one word. Unseen is the perplexity of the n-grams that "
        "training lacks. CER is of the trigram beside the class bigram, with the full lexicon, on "
        f"{setup.held_out:,} sentences with machine-derived readings. Time is that of decoding, "
        "relative to the base model."
    )
    for size, table in results.items():
        report.heading(f"{size:,} words")
        rows = [["Model", "Bigram", "unseen", "Trigram", "against Katz", "unseen", "CER %", "Time"]]
        for title, method, depth in _MODELS:
            two, three = table[method, depth, 2], table[method, depth, 3]
            change = three["perplexity"] / table["hclm", 0, 3]["perplexity"] - 1
            cells = f"{two['perplexity']:.1f} {two['unseen']:,.0f} {three['perplexity']:.1f} {change:+.1%}"
            rows.append(
                [title, *f"{cells} {three['unseen']:,.0f} {three['cer']:.2f} {three['time']:.1f}×".split()]
            )
        report.table(rows)
    with report.plot("depth", len(results), 3) as axes:
        for panels, (size, table) in zip(axes, results.items(), strict=True):
            views = ((2, "perplexity", ""), (3, "perplexity", ""), (3, "unseen", ", unseen"))
            for panel, (order, key, note) in zip(panels, views, strict=True):
                for method in ("hclm", "lihlm"):
                    panel.plot(
                        _DEPTHS,
                        [table[method, depth, order][key] for depth in _DEPTHS],
                        "o-",
                        label=method.upper(),
                    )
                panel.axhline(table["kn", 0, order][key], color="grey", linestyle="--", label="Kneser-Ney")
                panel.set(
                    title=f"{size:,} words, {_ORDERS[order]}{note}",
                    xlabel="tree depth",
                    ylabel="perplexity",
                    xticks=_DEPTHS,
                )
    return report.write()
