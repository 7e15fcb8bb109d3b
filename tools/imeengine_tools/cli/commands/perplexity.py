"""`perplexity`."""

from argparse import Namespace

from imeengine.cli.streams import say
from imeengine.engine.model import Model
from imeengine.text.escaping import json_line
from imeengine_tools.corpus.text import sentences
from imeengine_tools.lm.perplexity import measure_perplexity
from imeengine_tools.lm.plugin_lookup import with_probabilities, word_model


def perplexity(arguments: Namespace) -> None:
    model = Model.load(arguments.folder)
    ids = [loaded.id for loaded in with_probabilities(model)]
    names = getattr(arguments, "plugin_names", ())
    asked = [spec.id for spec in model.manifest.plugins if spec.id in ids and spec.name in names]
    measured = word_model(model, arguments.of or (asked[-1] if asked else None)).id
    others = [plugin_id for plugin_id in ids if plugin_id != measured]
    report = measure_perplexity(model, sentences(arguments.text, arguments.encoding), measured)
    if arguments.json:
        say(json_line(report | {"plugin": measured, "not_measured": others}))
        return
    say(
        "perplexity {perplexity:.2f} ({perplexity_without_oov:.2f} without unknown words)\n"
        "unknown words {oov_rate:.2%} of {words:,}, in {sentences:,} sentences".format(**report)
    )
    say(
        f"measured: {measured}"
        + (f"; not measured: {', '.join(others)} (choose with --of)" if others else "")
    )
