"""`experiment`, which keeps its progress and resumes."""

from argparse import Namespace
from dataclasses import replace
from importlib import import_module

from imeengine.cli.streams import say
from imeengine_tools.cli.corpus_options import workers

_STUDIES = ("hierarchy", "classes", "adaptation")


def experiment(arguments: Namespace) -> None:
    from imeengine_tools.experiments.study_setup import StudySetup, named_folders

    folders, is_all = named_folders(arguments.text), arguments.study == "all"
    setup = StudySetup(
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
        setup.domains()  # fail before any work is done
    for study in _STUDIES if is_all else [arguments.study]:
        if is_all:  # --sizes are then sentences, and no vocabularies
            own = replace(
                setup, output=setup.output / study, sizes=() if study == "hierarchy" else setup.sizes
            )
        else:
            own = setup
        own.output.mkdir(parents=True, exist_ok=True)
        say(f"wrote {import_module(f'imeengine_tools.experiments.{study}').run(own)}")
