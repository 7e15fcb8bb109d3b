"""`build`, which keeps its finished stages and resumes."""

from argparse import Namespace
from pathlib import Path

import platformdirs

from imeengine.cli.streams import say
from imeengine.errors import InputError
from imeengine_tools.cli.corpus_options import workers


def build(arguments: Namespace) -> None:
    from imeengine_tools.build.pipeline import Build
    from imeengine_tools.build.recipe import Inputs, read_recipe

    if bool(arguments.mozc) != bool(arguments.classes) or (
        (arguments.sudachi or arguments.names) and not arguments.mozc
    ):
        raise InputError("--mozc and --classes go together, and --sudachi and --names need both")
    inputs = Inputs(*(getattr(arguments, key) for key in Inputs._fields))
    cache = arguments.cache or Path(platformdirs.user_cache_dir("imeengine"), "build")
    Build(read_recipe(arguments.recipe), inputs, cache, workers(arguments)).write(arguments.output)
    say(f"wrote {arguments.output}; its stages are in {cache}, which can be deleted")
