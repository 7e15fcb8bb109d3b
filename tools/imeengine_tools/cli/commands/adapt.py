"""`adapt`, `rerank`, `tune` and `similarity`."""

import tempfile
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from imeengine.cli.running import say, text_output
from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.evaluation.comparison import compare
from imeengine.evaluation.metrics import Judgement
from imeengine.text.aligned_tables import aligned
from imeengine.text.escaping import json_line, tsv_row
from imeengine_tools.corpus.pairs import LEAST_SENTENCES, read_material, split
from imeengine_tools.adaptation.similarity import entropies
from imeengine_tools.adaptation.method_selection import Trials, judged
from imeengine_tools.adaptation.builder import Design, Options, Workshop
from imeengine_tools.cli.corpus_options import annotated, workers
from imeengine_tools.corpus.text import find_files, sentences
from imeengine_tools.tuning import mert as tuning
from imeengine_tools.model_folder import new_model

_EXAMPLES, _EXAMPLE_LENGTH = 5, 18  # characters: enough to judge by, and two fit on a line
_TARGETS_SHOWN = 20


def adapt(arguments: Namespace) -> None:
    options = Options(**{key: getattr(arguments, key) for key in Options._fields if key in arguments})
    background = list(sentences(getattr(arguments, "background_text", None) or (), arguments.encoding))
    options = options._replace(base=arguments.model, background=background)
    with new_model(arguments.output, options.base) as draft, tempfile.TemporaryDirectory() as scratch:
        pairs = read_material(Model.load(options.base), arguments.text, arguments.encoding)
        if len(pairs) < LEAST_SENTENCES and arguments.method in ("li", "class", "mapping"):
            say(f"{len(pairs)} sentences are too little text to measure on; the mixture gets equal shares.")
            method, design = arguments.method, Design((arguments.method,))
        else:
            training, held_out, test = split(pairs)
            say(f"sentences: {len(training)} to train on, {len(held_out)} to tune, {len(test)} to test")
            workshop = Workshop(Path(scratch, "trials"), training, options)
            trials = Trials(workshop, held_out, workers(arguments), arguments.cache)
            method = trials.best() if arguments.method == "auto" else arguments.method
            design = trials.design(method)
            say(f"method: {method or 'none; nothing helps, so the model only adds the new words'}")
            _report(judged(options.base, test), judged(workshop.trial(design), test))
        final = Workshop(Path(scratch, "final"), pairs, options)  # the held-out text is the user's too
        final.write(design, draft, f"adapted to {len(pairs)} sentences by {method or 'new words alone'}")
        _report_targets(final.mapping_targets, getattr(arguments, "targets", None), arguments.text)
    say(
        f"wrote {arguments.output}, with {len(final.words)} new words; use it with --model {arguments.output}"
    )


def _report(before: Sequence[Judgement], after: Sequence[Judgement]) -> None:
    comparison = compare(before, after)
    say("\n".join(comparison.describe()))
    if comparison.cer >= comparison.baseline_cer:
        say("This does not help on the test sentences. More text, or text less like the base model's, may.")
    elif comparison.interval[0] <= 0:
        say("The gain is within noise: on other sentences like these it may be none.")
    for title, sign in (("fixed", 1), ("broken", -1)):
        changed = [
            (old, new) for old, new in zip(before, after, strict=True) if sign * (old.errors - new.errors) > 0
        ]
        say(f"{title}: {len(changed)} sentences")
        for old, new in sorted(changed, key=lambda pair: abs(len(pair[0].output) - _EXAMPLE_LENGTH))[
            :_EXAMPLES
        ]:
            say(f"  {old.output} → {new.output}")


def _report_targets(targets: Sequence[tuple[str, float]], path: Path | None, inputs: Sequence[Path]) -> None:
    if targets:
        say("mapping targets: " + " ".join(word for word, _ in targets[:_TARGETS_SHOWN]))
    if path:
        with text_output(path, find_files(inputs)) as write:
            write("".join(tsv_row(word, f"{mass:.3g}") + "\n" for word, mass in targets))


def tune(arguments: Namespace) -> None:
    with new_model(arguments.output, arguments.model) as draft:
        model = Model.load(arguments.model)
        if len(model.scoring) < 2:
            raise InputError("the model has only one plugin, so there are no weights to balance")
        weights, before, after = tuning.tune(model, read_material(model, arguments.text, arguments.encoding))
        draft.describe({"plugin": [{"id": name, "weight": weight} for name, weight in weights.items()]})
    say(" ".join(f"{name}={weight:g}" for name, weight in weights.items()))
    say(f"CER {before:.2f} -> {after:.2f} on the tuning text; wrote {arguments.output}")


def similarity(arguments: Namespace) -> None:
    names = [str(path) for path in arguments.text]
    with annotated(arguments) as corpus:
        matrix = entropies(corpus, names, arguments.vocabulary)
    if arguments.json:
        say(
            json_line(
                {
                    "corpora": names,
                    "cross_entropy": matrix.tolist(),
                    "self_entropy": matrix.diagonal().tolist(),
                }
            )
        )
        return
    say("Bits a word, of each row's text under each column's model. The diagonal is self entropy.")
    rows = [[name, *(f"{value:.2f}" for value in row)] for name, row in zip(names, matrix, strict=True)]
    say("\n".join(aligned([["", *(Path(name).name for name in names)], *rows])))
