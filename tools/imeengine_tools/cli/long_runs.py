"""`build` and `experiment`, which keep their progress and resume."""

from argparse import Namespace
from importlib import import_module
from pathlib import Path

import platformdirs

from imeengine.cli.running import say
from imeengine.errors import InputError
from imeengine_tools.cli.shared import workers


def build(arguments: Namespace) -> None:
    from imeengine_tools.build.pipeline import Build, Inputs
    from imeengine_tools.build.recipe import read_recipe

    if bool(arguments.mozc) != bool(arguments.classes) or (arguments.sudachi and not arguments.mozc):
        raise InputError("--mozc and --classes go together, and --sudachi needs both")
    inputs = Inputs(*(getattr(arguments, key) for key in Inputs._fields))
    cache = arguments.cache or Path(platformdirs.user_cache_dir("imeengine"), "build")
    Build(read_recipe(arguments.recipe), inputs, cache, workers(arguments)).write(arguments.output)
    say(f"wrote {arguments.output}; its stages are in {cache}, which can be deleted")


def experiment(arguments: Namespace) -> None:
    from imeengine_tools.experiments.setting import Setting

    if not arguments.text.is_dir():
        raise InputError(f"{arguments.text}: is not a folder")
    arguments.output.mkdir(parents=True, exist_ok=True)
    setting = Setting(
        arguments.text,
        arguments.output,
        arguments.model,
        arguments.background,
        arguments.pairs or (),
        sorted(set(arguments.sizes or ())),
        arguments.words,
        arguments.held_out,
        arguments.encoding,
        workers(arguments),
        arguments.cache or arguments.output / "progress",
    )
    say(f"wrote {import_module(f'imeengine_tools.experiments.{arguments.study}').run(setting)}")
