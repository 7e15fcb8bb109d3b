"""Errors beside the other converters: in sentences, in lone phrases and in quantities."""

import random
from collections.abc import Iterator, Mapping, Sequence
from statistics import mean

from benchmarks.harness import quantities
from benchmarks.harness.converters import DISTINCT_SETS, OWN, PEERS, SETS, filtered, parser_for, peer, show
from benchmarks.harness.phrases import phrases
from imeengine import Engine
from imeengine.evaluation.metrics import cer, judge
from imeengine.evaluation.spelling import wrong_rate
from imeengine.files.tables import Pair, read_pairs

# Without the network, the others get back the weights that it takes from them.
_LAST_PARTS = ["coherence=0", "recurrent=0", "spread=0"]
_PARTS = {
    "Class bigram alone": ["words=0", "linear=0", "context-vectors=0", *_LAST_PARTS],
    "With the word trigram": ["words=1", "linear=0", "context-vectors=0", *_LAST_PARTS],
    "With discriminative weights": ["words=1", "linear=0.95", "context-vectors=0", *_LAST_PARTS],
    "With context vectors": ["words=1", "linear=0.95", "context-vectors=0.78", *_LAST_PARTS],
    "With the network": [
        "coherence=0",
        "spread=0",
        "context-vectors=0.58",
        "recurrent=1,word_cost=1,rare_cost=2",
    ],
}

Sets = Mapping[str, Sequence[Pair]]
_QUANTITIES = 1000  # of each kind


def sentence_rows(converters: Mapping[str, Sequence[str]], sets: Sets) -> Iterator[list[str]]:
    yield ["CER / rows wrong", *sets, "Mean CER"]
    for name, command in converters.items():
        rates, cells = [], []
        for pairs in sets.values():
            readings, references = zip(*pairs, strict=True)
            outputs = filtered(command, readings)[0]
            rates.append(cer(list(map(judge, outputs, references))))
            cells.append(f"{rates[-1]:.2f} / {wrong_rate(outputs, references):.1f}")
        yield [name, *cells, f"{mean(rates[: len(DISTINCT_SETS)]):.2f}"]


def phrase_rows(engine: Engine, mozc: Sequence[str], sets: Sets) -> Iterator[list[str]]:
    yield ["Phrases wrong, %", "Phrases", "Mozc, alone", "Alone", "With left context"]
    results = {}
    for name, pairs in sets.items():
        cuts = list(phrases(pairs))
        outputs = (
            filtered(mozc, (cut.reading for cut in cuts))[0],
            [engine.convert(cut.reading) for cut in cuts],
            [engine.convert(cut.reading, context=cut.context) for cut in cuts],
        )
        results[name] = len(cuts), [wrong_rate(texts, [[cut.text] for cut in cuts]) for texts in outputs]
    total = sum(count for count, _ in results.values())
    means = [sum(count * rates[at] for count, rates in results.values()) / total for at in range(3)]
    for name, (count, rates) in (*results.items(), ("All", (total, means))):
        yield [name, f"{count:,}", *(f"{rate:.2f}" for rate in rates)]


def unrelated_rows(engine: Engine, sets: Sets) -> Iterator[list[str]]:
    """The earlier sentence is drawn from another set."""
    yield ["CER", "Alone", "After an unrelated sentence", "Change"]
    draw, every = random.Random(0), []
    for name, pairs in sets.items():
        others = [pair.references[0] for other in sets if other != name for pair in sets[other]]
        earlier = [text for text in others if text.endswith(("。", "？", "！"))]
        rows = [
            [judge(engine.convert(reading, context=text), references) for text in ("", draw.choice(earlier))]
            for reading, references in pairs
        ]
        every += rows
        yield _change(name, *(cer(column) for column in zip(*rows, strict=True)))
    yield _change("All", *(cer(column) for column in zip(*every, strict=True)))


def _change(name: str, *rates: float) -> list[str]:
    return [name, *(f"{rate:.2f}" for rate in rates), f"{rates[1] / rates[0] - 1:+.1%}"]


def quantity_rows(engine: Engine, mozc: Sequence[str]) -> Iterator[list[str]]:
    yield ["Quantities right, %", *quantities.KINDS, "All"]
    samples = [sample for kind in quantities.KINDS for sample in quantities.sentences(kind, _QUANTITIES)]
    readings = [sample.reading for sample in samples]
    for name, outputs in (
        ("imeengine", map(engine.convert, readings)),
        ("Mozc", filtered(mozc, readings)[0]),
    ):
        right = [sample.is_right(output) for sample, output in zip(samples, outputs, strict=True)]
        parts = [right[start : start + _QUANTITIES] for start in range(0, len(right), _QUANTITIES)]
        yield [name, *(f"{100 * sum(part) / len(part):.1f}" for part in (*parts, right))]


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--model", help="also measure this model, such as one with a neural reranker")
    options = parser.parse_args()
    sets = {name: read_pairs(options.sets / f"{name}.tsv") for name in SETS}
    converters = {"imeengine": OWN, "imeengine --fast": [*OWN, "--fast"]}
    converters |= {options.model: [*OWN, "--model", options.model]} if options.model else {}
    converters |= {name: peer(options.peers, key) for name, key in PEERS.items()}
    show(sentence_rows(converters, sets))
    engine, distinct = Engine.load(), {name: sets[name] for name in DISTINCT_SETS}
    show(sentence_rows({name: [*OWN, "--plugins", *off] for name, off in _PARTS.items()}, distinct))
    show(phrase_rows(engine, converters["Mozc"], distinct))
    show(unrelated_rows(engine, distinct))
    show(quantity_rows(engine, converters["Mozc"]))


if __name__ == "__main__":
    main()
