"""`plugins`: what can be plugged in, and what a model uses."""

from argparse import Namespace

from imeengine.cli import engine_options
from imeengine.cli.streams import say
from imeengine.engine.engine import model_of
from imeengine.errors import PluginError
from imeengine.plugin_api import registry
from imeengine.plugin_api.bases import kind_of
from imeengine.text.aligned_tables import aligned


def plugins(arguments: Namespace) -> None:
    model = model_of(engine_options.plain_engine(arguments))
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
