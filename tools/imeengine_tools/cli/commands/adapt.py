"""`adapt` and `rerank`."""

import tempfile
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from imeengine.cli.streams import say
from imeengine.engine.model import Model
from imeengine.evaluation.comparison import compare
from imeengine.evaluation.metrics import Judgement
from imeengine.files.output import text_output
from imeengine.text.escaping import tsv_row
from imeengine_tools.adaptation.builder import AdaptationOptions, Design, ModelBuilder
from imeengine_tools.adaptation.method_selection import MethodSelection
from imeengine_tools.cli.corpus_options import workers
from imeengine_tools.corpus.pairs import LEAST_SENTENCES, read_pairs_or_text, split
from imeengine_tools.corpus.text import find_files, sentences
from imeengine_tools.model_folder import new_model
from imeengine_tools.tuning.judging import judged

_EXAMPLES, _EXAMPLE_LENGTH = 5, 18  # characters: enough to judge by, and two fit on a line
_TARGETS_SHOWN = 20


def adapt(arguments: Namespace) -> None:
    options = AdaptationOptions(
        **{key: getattr(arguments, key) for key in AdaptationOptions._fields if key in arguments}
    )
    background = list(sentences(getattr(arguments, "background_text", None) or (), arguments.encoding))
    options = options._replace(base=arguments.model, background=background)
    with new_model(arguments.output, options.base) as draft, tempfile.TemporaryDirectory() as scratch:
        pairs = read_pairs_or_text(Model.load(options.base), arguments.text, arguments.encoding)
        if len(pairs) < LEAST_SENTENCES and arguments.method in ("li", "class", "mapping"):
            say(f"{len(pairs)} sentences are too little text to measure on; the mixture gets equal shares.")
            method, design = arguments.method, Design((arguments.method,))
        else:
            training, held_out, test = split(pairs)
            say(f"sentences: {len(training)} to train on, {len(held_out)} to tune, {len(test)} to test")
            builder = ModelBuilder(Path(scratch, "trials"), training, options)
            trials = MethodSelection(builder, held_out, workers(arguments), arguments.cache)
            method = trials.best() if arguments.method == "auto" else arguments.method
            design = trials.design(method)
            say(f"method: {method or 'none; nothing helps, so the model only adds the new words'}")
            _report(judged(options.base, test), judged(builder.trial(design), test))
        final = ModelBuilder(Path(scratch, "final"), pairs, options)  # the held-out text is the user's too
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
        with text_output(path, find_files(inputs), private=True) as write:
            write("".join(tsv_row(word, f"{mass:.3g}") + "\n" for word, mass in targets))
