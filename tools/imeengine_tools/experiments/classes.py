"""Class-based adaptation and stochastic mapping, before and after interpolation (Ries 1997, section 5)."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import islice
from pathlib import Path

import numpy as np

from imeengine.lexicon.grammar import END
from imeengine_tools.adaptation.background import Domains
from imeengine_tools.clustering.exchange import adaptive_classes, standard_classes
from imeengine_tools.corpus.annotation import annotate, sentence_numbers
from imeengine_tools.corpus.counts import count_ngrams
from imeengine_tools.experiments.report import Report
from imeengine_tools.experiments.study_setup import StudySetup
from imeengine_tools.experiments.text import take_sentences, take_words
from imeengine_tools.lm.backoff import perplexity
from imeengine_tools.lm.class_adaptation import adapt_classes, adapted_log_probabilities
from imeengine_tools.lm.kneser_ney import kneser_ney
from imeengine_tools.lm.mapping import Mapping
from imeengine_tools.lm.mixture import mixed, mixture_weights
from imeengine_tools.numpy_helpers import Array

SIZES = (800, 8_000)
_VOCABULARY = 10_000
_CLASSES = 300


def _scores(domains: Domains, stream: Array) -> Iterator[tuple[str, Array]]:
    """Yield each model's name and its scores for a stream. The background and target trigrams come first."""
    vocabulary, background, target = domains
    uniform, size = vocabulary.uniform(), len(vocabulary)
    yield "Background trigram", kneser_ney(background, uniform).log_probabilities(stream)
    yield "Target trigram", kneser_ney(target, uniform).log_probabilities(stream)
    standard = standard_classes(background, size, _CLASSES)
    adaptive = adaptive_classes(background, target, standard)
    for name, classes, history in (
        ("Standard classes, p(w|c)", standard, False),
        ("Standard classes, p(w|c,h)", standard, True),
        ("Adaptive classes, p(w|c)", adaptive, False),
        ("Adaptive classes, p(w|c,h)", adaptive, True),
        ("Adaptive on bigrams, p(w|c,h)", adaptive_classes(background, target, standard, True), True),
    ):
        yield (
            name,
            adapted_log_probabilities(adapt_classes(background, target, uniform, classes, history), stream),
        )
    yield "Background bigram", kneser_ney(background.shortened(2), uniform).log_probabilities(stream)
    mapping = Mapping(background, target, size)
    mapping.fit()
    yield "Mapped background bigram", mapping.model(uniform).log_probabilities(stream)


def _measure(setup: StudySetup, background: Array, domain: str, size: int) -> dict[str, list[float]]:
    """Return each model's perplexity alone, and interpolated with both trigrams."""
    text, model = setup.shuffled(domain), setup.analyser
    counts = (setup.held_out, setup.held_out, max(setup.amounts(SIZES)))
    test, tuning, most = (annotate(model, take_sentences(text, count)) for count in counts)
    domains = Domains.of_streams(model.lexicon, background, most, _VOCABULARY)  # one vocabulary for all sizes
    training = domains.vocabulary.numbers[most[sentence_numbers(most) < size]]
    domains = domains._replace(target=count_ngrams(training, 3))
    scores = dict(_scores(domains, domains.vocabulary.numbers[np.concatenate([tuning, test])]))
    results = {}
    for name, own in scores.items():
        for_tuning, for_test = np.hsplit(np.array([*islice(scores.values(), 2), own]), [len(tuning)])
        results[name] = [perplexity(for_test[-1]), perplexity(mixed(for_test, mixture_weights(for_tuning)))]
    return results


def run(setup: StudySetup) -> Path:
    domain, sizes = setup.domains()[0], setup.amounts(SIZES)
    background = cache(lambda: take_words(setup, setup.shuffled(setup.background), setup.words))

    def measure(size: int) -> dict[str, list[float]]:
        return _measure(setup, background(), domain, size)

    words = setup.result("classes-words", lambda: int(np.count_nonzero(background() != END)))
    results = [setup.result(f"classes-{size}-of-{max(sizes)}", partial(measure, size)) for size in sizes]
    report = Report(setup.output, "Class-based adaptation")
    report.paragraph(
        f"From {words:,} words of {setup.background} to {domain}, on at most {_VOCABULARY:,} distinct "
        f"words and {_CLASSES} classes. Perplexity on {setup.held_out:,} sentences: alone, and then "
        "interpolated with the background and target trigrams."
    )
    header = ["Model", *(title for size in sizes for title in (f"{size:,} sentences", "interpolated"))]
    rows = [[name, *(f"{value:.1f}" for table in results for value in table[name])] for name in results[0]]
    report.table([header, *rows])
    return report.write()
