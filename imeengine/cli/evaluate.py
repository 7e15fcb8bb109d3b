"""`eval`. It uses neither the user's dictionary nor their learning."""

from argparse import Namespace
from typing import Any

from imeengine import limits
from imeengine.cli import engines
from imeengine.cli.running import say
from imeengine.engine.engine import Engine
from imeengine.evaluation import spelling
from imeengine.evaluation.metrics import accuracy, cer, judge
from imeengine.text.output import json_line, tsv_row
from imeengine.text.tables import read_pairs

_NEEDS_EXTRA = "not measured; install the `train` extra: pip install '.[train]'"


def evaluate(arguments: Namespace) -> None:
    sets = {name: read_pairs(name, arguments.encoding) for name in arguments.sets}
    engine = engines.plain_engine(arguments)
    baseline = Engine.load(arguments.baseline) if arguments.baseline else None
    for name, pairs in sets.items():
        firsts, oracles = [], []
        for reading, references in pairs:
            firsts.append(judge(engine.convert(reading), references))
            size = min(arguments.nbest, limits.most_candidates(reading))
            listed = [judge(candidate.text, references) for candidate in engine.nbest(reading, size)]
            oracles.append(min([firsts[-1], *listed], key=lambda judgement: judgement.errors))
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
