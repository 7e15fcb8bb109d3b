"""`eval`. It uses neither the user's dictionary nor their learning."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from typing import Any

from imeengine import limits
from imeengine.cli import engine_options as engines
from imeengine.cli.running import say
from imeengine.engine.engine import Engine, model_of
from imeengine.evaluation import spelling
from imeengine.evaluation.metrics import accuracy, cer, judge
from imeengine.text.escaping import json_line, tsv_row
from imeengine.files.tables import Pair, read_pairs

_ROWS_AT_ONCE = 64
_NEEDS_EXTRA = "not measured; install the `train` extra: pip install '.[train]'"


def _outputs(engine: Engine, pairs: Sequence[Pair], size: int) -> Iterator[list[str]]:
    """Yield each reading's conversion, and then its n-best list."""
    model = model_of(engine)
    if not model.slow_rerankers:
        for reading, _ in pairs:
            candidates = engine.nbest(reading, min(size, limits.most_candidates(reading)))
            yield [engine.convert(reading), *(candidate.text for candidate in candidates)]
        return
    from tqdm import tqdm

    with tqdm(total=len(pairs), unit=" rows", leave=False, disable=None) as bar:
        for first in range(0, len(pairs), _ROWS_AT_ONCE):
            queries = [model.query(reading) for reading, _ in pairs[first : first + _ROWS_AT_ONCE]]
            most = min(size, *(limits.most_candidates(query.text) for query in queries))
            yield from ([one.text for one in listed] for listed in model.nbest_of_each(queries, most))
            bar.update(len(queries))


def evaluate(arguments: Namespace) -> None:
    sets = {name: read_pairs(name, arguments.encoding) for name in arguments.sets}
    engine = engines.plain_engine(arguments)
    baseline = Engine.load(arguments.baseline) if arguments.baseline else None
    for name, pairs in sets.items():
        firsts, oracles = [], []
        for (_, references), texts in zip(pairs, _outputs(engine, pairs, arguments.nbest), strict=True):
            listed = [judge(text, references) for text in texts]
            firsts.append(listed[0])
            oracles.append(min(listed, key=lambda judgement: judgement.errors))
        wrong = None
        if spelling.is_available():
            wrong = spelling.wrong_rate([item.output for item in firsts], [pair.references for pair in pairs])
        report: dict[str, Any] = {
            "set": name,
            "sentences": len(pairs),
            "cer": cer(firsts),
            "sentence_accuracy": accuracy(firsts),
            "wrong": wrong,
            "k": arguments.nbest,
            "top_k_accuracy": accuracy(oracles),
            "oracle_cer": cer(oracles),
        }
        lines = [
            "{set}: {sentences} sentences\nCER {cer:.2f}%\nsentences right {sentence_accuracy:.1f}%\n"
            "top-{k} right {top_k_accuracy:.1f}%\noracle CER {oracle_cer:.2f}%".format(**report),
            "wrong by more than spelling " + (_NEEDS_EXTRA if wrong is None else f"{wrong:.1f}%"),
        ]
        if baseline:
            from imeengine.evaluation.comparison import compare

            comparison = compare(
                [judge(baseline.convert(pair.reading), pair.references) for pair in pairs], firsts
            )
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
