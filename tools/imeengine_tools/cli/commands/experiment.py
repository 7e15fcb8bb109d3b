"""`build` and `experiment`, which keep their progress and resume."""

from argparse import Namespace
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import platformdirs

from imeengine.cli.running import say
from imeengine.errors import InputError
from imeengine_tools.cli.corpus_options import workers

_STUDIES = ("hierarchy", "classes", "adaptation")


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
    from imeengine_tools.experiments.study_setup import Setting, named_folders

    folders, is_all = named_folders(arguments.text), arguments.study == "all"
    setting = Setting(
        folders,
        arguments.text,
        arguments.output,
        arguments.model,
        arguments.background or ("news" if "news" in folders else next(iter(folders))),
        arguments.pairs or (),
        sorted(set(arguments.sizes or ())),
        arguments.words,
        arguments.held_out,
        arguments.encoding,
        workers(arguments),
        arguments.cache or arguments.output / "progress",
    )
    if arguments.study != "hierarchy":
        setting.domains()  # fail before any work is done
    for study in _STUDIES if is_all else [arguments.study]:
        if is_all:  # --sizes are then sentences, and no vocabularies
            own = replace(
                setting, output=setting.output / study, sizes=() if study == "hierarchy" else setting.sizes
            )
        else:
            own = setting
        own.output.mkdir(parents=True, exist_ok=True)
        say(f"wrote {import_module(f'imeengine_tools.experiments.{study}').run(own)}")
