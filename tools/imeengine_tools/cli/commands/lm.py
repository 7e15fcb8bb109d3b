"""`lm`."""

import shlex
from argparse import Namespace
from typing import Any

from imeengine.cli.streams import say
from imeengine.engine.model import Model
from imeengine.evaluation.comparison import compare
from imeengine.lexicon.grammar import END
from imeengine.model_files.manifest import read_manifest
from imeengine.plugin_api.requests import file_of
from imeengine_tools.cli.corpus_options import annotated
from imeengine_tools.corpus.annotation import derive_pair
from imeengine_tools.corpus.pairs import LEAST_SENTENCES, halves
from imeengine_tools.corpus.shards import Corpus, Fold
from imeengine_tools.model_folder import Draft, Table, free_id, new_model, with_word_model
from imeengine_tools.trainers.lookup import Kind, find_kind
from imeengine_tools.trainers.training_text import TrainingText
from imeengine_tools.tuning.judging import judged, reweighted
from imeengine_tools.tuning.single_weight import best_weight

_HELD_OUT_WORDS = 60_000
_MOST_JUDGED = 3000  # sentences; half of them are converted about eight times


def lm(arguments: Namespace) -> None:
    kind = find_kind(arguments.kind)
    given = {key: getattr(arguments, key) for key in arguments.trainer_flags}
    options = {key: value for key, value in given.items() if value is not None} | dict(arguments.set or ())
    kind.check(options)
    with new_model(arguments.output, arguments.model) as draft, annotated(arguments) as corpus:
        is_tuned = not kind.replaces_word_model and corpus.token_counts()[END] >= LEAST_SENTENCES
        fold = corpus.held_out(_HELD_OUT_WORDS)[0] if is_tuned else None
        text = TrainingText(corpus, fold, arguments.cache)
        train = _replace_word_model if kind.replaces_word_model else _add_plugin
        summary = train(kind, options, text, draft)
    for checkpoint in text.checkpoints:
        checkpoint.unlink(missing_ok=True)
    say(f"wrote {arguments.output}" + (f": {summary}" if summary else ""))
    if file := file_of(arguments.kind):
        say(f"use it with {shlex.join(['--model', str(arguments.output), '--plugin', file])}")


def _table(kind: Kind, file_name: str) -> Table:
    name, weight, options = kind.request
    return {"name": name, "weight": 1.0 if weight is None else weight, **options, "file": file_name}


def _replace_word_model(kind: Kind, options: dict[str, Any], text: TrainingText, draft: Draft) -> str:
    file, summary = kind.train(text, draft.folder / "words.bin", options)
    draft.describe(with_word_model(_table(kind, file.name)))
    return summary


def _add_plugin(kind: Kind, options: dict[str, Any], text: TrainingText, draft: Draft) -> str:
    file, summary = kind.train(text, draft.folder / "trained.bin", options)
    plugin = {"id": free_id(read_manifest(draft.base), kind.request.name)} | _table(kind, file.name)
    draft.describe({"plugin": [plugin]})
    model = Model.load(draft.folder)
    if text.without:
        plugin["weight"] = _tune_and_report(model, plugin["id"], kind.request.weight, text, text.without)
        draft.describe({"plugin": [plugin]})
    else:
        say(f"With under {LEAST_SENTENCES} sentences none are held out, so the weight is not tuned.")
    return ", as ".join(filter(None, (summary, f"{plugin['id']}={plugin['weight']:g}")))


def _held_out(corpus: Corpus, fold: Fold) -> list[str]:
    sentences = [sentence for shard in corpus.shards for sentence in shard.held(fold)]
    return sentences[:: len(sentences) // _MOST_JUDGED + 1]


def _tune_and_report(
    model: Model, plugin_id: str, weight: float | None, text: TrainingText, fold: Fold
) -> float:
    """One half of the held-out text sets the weight, if none is given. The other measures the gain."""
    sentences = _held_out(text.corpus, fold)
    if len(sentences) < 2:
        say("Each TEXT is too short to hold any of it out, so the weight is not tuned. Give their folder.")
        return 1.0 if weight is None else weight
    tuning, test = halves([derive_pair(text.corpus.model, sentence) for sentence in sentences])
    if weight is None:
        weight = best_weight(model, plugin_id, tuning)
        say(f"weight {weight:g}, set on {len(tuning):,} held-out sentences")
    comparison = compare(*(judged(reweighted(model, {plugin_id: each}), test) for each in (0, weight)))
    say(f"on {len(test):,} other held-out sentences, with machine-derived readings, without it and with it:")
    say("\n".join(f"  {line}" for line in comparison.describe()))
    if comparison.cer >= comparison.baseline_cer:
        say("This does not help on them. More text, or text less like the base model's, may.")
    elif comparison.interval[0] <= 0:
        say("The gain is within noise: on other sentences like these it may be none.")
    if repeats := len({pair.references[0] for pair in test}.intersection(text.texts())):
        say(f"{repeats:,} of them also occur in the training text, which flatters the gain.")
    return weight
