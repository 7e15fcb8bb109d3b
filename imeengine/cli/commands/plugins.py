"""`explain` and `plugins`: what the engine is made of, and why it chose as it did."""

from argparse import Namespace

from imeengine.cli import engine_options as engines
from imeengine.cli.running import say
from imeengine.engine.engine import model_of
from imeengine.errors import PluginError
from imeengine.plugin_api import registry
from imeengine.plugin_api.bases import kind_of
from imeengine.text.aligned_tables import aligned
from imeengine.text.romaji import to_kana


def explain(arguments: Namespace) -> None:
    engine = engines.personal(engines.plain_engine(arguments), arguments.romaji)
    reading = to_kana(arguments.kana) if arguments.romaji else arguments.kana
    candidates = engine.nbest(reading, arguments.nbest, context=arguments.context)
    tables = engine.explain(candidates, context=arguments.context)
    for rank, (candidate, table) in enumerate(zip(candidates, tables, strict=True), 1):
        labels = [*((word.surface, word.reading) for word in candidate.words), ("(end)", ""), ("total", "")]
        columns = [[*scores, sum(scores)] for scores in table.values()]
        rows = [
            [*label, *(f"{column[index]:.2f}" for column in columns)] for index, label in enumerate(labels)
        ]
        say(f"{rank}. {candidate.text}  {candidate.score:.2f}")
        say("".join(f"   {line}\n" for line in aligned([["word", "reading", *table], *rows], left=2)))


def plugins(arguments: Namespace) -> None:
    model = model_of(engines.plain_engine(arguments))
    loaded = model.scoring + model.sources
    rows = [["name", "kind", "in this model", ""]]
    for name in registry.names():
        try:
            plugin = registry.find(name)
        except PluginError as error:
            rows.append([name, "broken", "", str(error)])
            continue
        uses = ", ".join(f"{item.id}={item.weight:g}" for item in loaded if type(item.plugin) is plugin)
        summary = (plugin.__doc__ or "").strip().partition("\n")[0]
        rows.append([name, str(kind_of(plugin)), uses, summary])
    say("\n".join(aligned(rows, left=4)))
