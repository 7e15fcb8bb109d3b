"""`neural`."""

import os
import time
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from imeengine.cli.streams import say
from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.files.tables import Pair
from imeengine_plugins.neural.loading import require_extra
from imeengine_plugins.neural.options import NeuralOptions

if TYPE_CHECKING:
    from imeengine_plugins.neural.judge import Judge
    from imeengine_tools.neural.weight_fitting import Weights

_ID, _FILE = "neural", "tuned.safetensors"
_SENTENCES = Path(__file__).parents[2] / "neural" / "sentences.txt"  # model-written
_MOST_JUDGED = 1500  # sentences; they take a few minutes
_SENTENCES_A_MINUTE = 1500  # more than fine-tuning can get through on a CPU, as most teach nothing


def _spread(pairs: Sequence[Pair], most: int) -> Sequence[Pair]:
    return pairs[:: -(-len(pairs) // most)]


def neural(arguments: Namespace) -> None:
    require_extra()
    from imeengine_plugins.neural.open_judge import open_judge
    from imeengine_tools.corpus.pairs import read_pairs_or_text
    from imeengine_tools.model_folder import new_model
    from imeengine_tools.neural import detection

    if arguments.fine_tune and not arguments.pairs:
        raise InputError("--fine-tune needs text to learn from; give it with --pairs or --text")
    with new_model(arguments.output, arguments.model) as draft:
        model = Model.load(arguments.model)
        if model.slow_rerankers:
            raise InputError(f"{arguments.model}: has a network already; build on the model that it extends")
        pairs = read_pairs_or_text(model, arguments.pairs or [_SENTENCES], arguments.encoding)
        settings = detection.settings_for(
            arguments.name, arguments.revision, arguments.kind, arguments.template
        )
        judge = open_judge(settings)
        detection.check_japanese(arguments.name, judge.tokenizer)
        if arguments.fine_tune:
            weights = _fine_tuned(model, judge, pairs, arguments.fine_tune, draft.folder / _FILE)
        else:
            weights = _weighed(model, judge, pairs)
        if not settings.revision:  # a folder, which should move with the model
            relative = os.path.relpath(settings.model, arguments.output.resolve())
            settings = settings._replace(model=relative if relative.startswith(".") else f"./{relative}")
        file = _FILE if (draft.folder / _FILE).exists() else ""
        settings = settings._replace(token_bonus=weights.token_bonus, file=file)
        options = {
            key: value for key, value in settings._asdict().items() if value != getattr(NeuralOptions(), key)
        }
        plugin = {"id": _ID, "name": _ID, "weight": weights.weight, "when_fast": False, "kind": settings.kind}
        draft.describe({"plugin": [plugin | options]})
    say(f"wrote {arguments.output}: a {settings.kind} model, as {_ID}={weights.weight:g}")


def _weighed(model: Model, judge: "Judge", pairs: Sequence[Pair]) -> "Weights":
    from imeengine_tools.neural import weight_fitting

    examples = weight_fitting.examples_of(model, _spread(pairs, _MOST_JUDGED), judge.settings.margin)
    evidence = weight_fitting.evidence_of(judge, examples)
    weights = weight_fitting.fit(examples, evidence, weight_fitting.USUAL[judge.settings.kind])
    after = weight_fitting.wrong_with(examples, evidence, weights)
    say(f"wrong sentences {examples.wrong} -> {after}, of the {examples.size:,} that set the weight")
    if after >= examples.wrong:
        say("This does not help on them.")
    return weights


def _fine_tuned(model: Model, judge: "Judge", pairs: Sequence[Pair], minutes: float, path: Path) -> "Weights":
    """The new weights are written only if they do better on the tuning part. The test part only reports."""
    from safetensors.torch import save

    from imeengine_tools.corpus.pairs import split
    from imeengine_tools.neural import weight_fitting
    from imeengine_tools.neural.fine_tuning import fine_tune

    parts, margin = split(pairs), judge.settings.margin
    tuning, test = (
        weight_fitting.examples_of(model, _spread(part, _MOST_JUDGED), margin) for part in parts[1:]
    )

    def trial() -> tuple[float, "Weights", int]:
        evidence = weight_fitting.evidence_of(judge, tuning)
        weights = weight_fitting.fit(tuning, evidence, weight_fitting.USUAL[judge.settings.kind])
        wrong = weight_fitting.wrong_with(test, weight_fitting.evidence_of(judge, test), weights)
        return float(weight_fitting.loss(tuning.open, evidence, weights)), weights, wrong

    untuned, began = trial(), time.monotonic()
    speed = _SENTENCES_A_MINUTE * (1 if judge.network.device.type == "cpu" else 20)
    training = weight_fitting.examples_of(
        model, _spread(parts.training, int(speed * max(minutes, 1))), margin
    )
    parameters, seen = fine_tune(judge, training.open, untuned[1], 60 * minutes)
    spent, tuned = (time.monotonic() - began) / 60, trial()
    say(
        f"wrong of {test.size:,} held-out sentences: {test.wrong} without the network, {untuned[2]} with it, "
        f"and {tuned[2]} after {spent:.1f} minutes of fine-tuning on {seen:,} examples"
    )
    if tuned[0] >= untuned[0]:
        say("Fine-tuning did not help on the sentences that set the weight, so it is left out.")
        return untuned[1]
    path.write_bytes(save(parameters))
    return tuned[1]
