"""`eval`. It uses neither the user's dictionary nor their learning."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from imeengine import limits
from imeengine.cli import engine_options
from imeengine.cli.streams import say
from imeengine.engine.batches import BatchConverter, on_threads
from imeengine.engine.conversion import nbest
from imeengine.engine.engine import Engine, model_of
from imeengine.engine.lines.line import Line
from imeengine.engine.lines.options import LineOptions
from imeengine.engine.model import Model
from imeengine.engine.review import reviews
from imeengine.errors import ImeError
from imeengine.evaluation import spelling
from imeengine.evaluation.calibration import calibration_error, wrong_in_least_sure_fifth
from imeengine.evaluation.metrics import Judgement, accuracy, cer, judge
from imeengine.files.tables import Pair, read_pairs
from imeengine.plugin_api.bases import Candidate
from imeengine.text.escaping import json_line, tsv_row

_NEEDS_EXTRA = "not measured; install the `train` extra: pip install '.[train]'"


class _Output(NamedTuple):
    texts: list[str]
    """The conversion, and then the n-best list."""
    confidence: float


def _output(model: Model, size: int, line: Line, found: list[Candidate]) -> _Output:
    if not model.slow_rerankers:
        found = [*found, *nbest(model, line.query, min(size, limits.most_candidates(line.typed)))]
    return _Output(
        [line.restored(each).text for each in found], reviews(model, line, found[:1])[0].confidence
    )


def _outputs(model: Model, pairs: Sequence[Pair], size: int, options: LineOptions) -> Iterator[_Output]:
    """A network is asked once, for the whole list."""
    listed = (
        min(size, *(limits.most_candidates(pair.reading) for pair in pairs)) if model.slow_rerankers else 1
    )
    converter = BatchConverter(model, options, size=listed, present=partial(_output, model, size))
    results = on_threads(converter, (pair.reading for pair in pairs), 1)
    if model.slow_rerankers:
        from tqdm import tqdm

        results = iter(tqdm(results, total=len(pairs), unit=" rows", leave=False, disable=None))
    for _, result in results:
        if isinstance(result, ImeError):
            raise result
        yield result


def _measures(
    pairs: Sequence[Pair], outputs: Sequence[_Output], firsts: Sequence[Judgement], size: int
) -> dict[str, Any]:
    oracles = [
        min((judge(text, pair.references) for text in output.texts), key=lambda judgement: judgement.errors)
        for pair, output in zip(pairs, outputs, strict=True)
    ]
    report: dict[str, Any] = {
        "sentences": len(pairs),
        "cer": cer(firsts),
        "sentence_accuracy": accuracy(firsts),
        "wrong": None,
        "k": size,
        "top_k_accuracy": accuracy(oracles),
        "oracle_cer": cer(oracles),
        "wrong_in_least_sure_fifth": None,
        "calibration_error": None,
    }
    if spelling.is_available():
        are_wrong = [
            spelling.is_wrong(item.output, pair.references) for item, pair in zip(firsts, pairs, strict=True)
        ]
        confidences = [output.confidence for output in outputs]
        report["wrong"] = 100 * sum(are_wrong) / len(pairs)
        report["wrong_in_least_sure_fifth"] = wrong_in_least_sure_fifth(confidences, are_wrong)
        report["calibration_error"] = calibration_error(confidences, are_wrong)
    return report


def _described(report: dict[str, Any]) -> Iterator[str]:
    yield (
        "{set}: {sentences} sentences\nCER {cer:.2f}%\nsentences right {sentence_accuracy:.1f}%\n"
        "top-{k} right {top_k_accuracy:.1f}%\noracle CER {oracle_cer:.2f}%".format(**report)
    )
    yield "wrong by more than spelling " + (
        _NEEDS_EXTRA if report["wrong"] is None else f"{report['wrong']:.1f}%"
    )
    if report["wrong"]:
        yield "the least sure fifth holds {wrong_in_least_sure_fifth:.1f}% of the wrong rows".format(**report)
    if report["wrong"] is not None:
        yield "expected calibration error {calibration_error:.3f}".format(**report)


def evaluate(arguments: Namespace) -> None:
    sets = {name: read_pairs(name, arguments.encoding) for name in arguments.sets}
    model = model_of(engine_options.plain_engine(arguments))
    baseline = Engine.load(arguments.baseline) if arguments.baseline else None
    flags = {key: getattr(arguments, key) for key in ("spoken", "join", "keep_katakana")}
    for name, pairs in sets.items():
        outputs = list(_outputs(model, pairs, arguments.nbest, LineOptions(**flags)))
        firsts = [
            judge(output.texts[0], pair.references) for output, pair in zip(outputs, pairs, strict=True)
        ]
        report = {"set": name} | _measures(pairs, outputs, firsts, arguments.nbest)
        lines = list(_described(report))
        if baseline:
            from imeengine.evaluation.comparison import compare

            before = [judge(baseline.convert(reading, **flags), references) for reading, references in pairs]
            comparison = compare(before, firsts)
            report |= comparison._asdict()
            lines += [f"against {arguments.baseline}:", *(f"  {line}" for line in comparison.describe())]
        if arguments.errors:
            missed = [(pair.reading, item) for pair, item in zip(pairs, firsts, strict=True) if item.errors]
            report["errors"] = [{"reading": reading, **item._asdict()} for reading, item in missed]
            lines += [
                "",
                "reading\toutput\treference\terrors",
                *(tsv_row(reading, *item) for reading, item in missed),
            ]
        say(json_line(report) if arguments.json else "\n".join(lines))
