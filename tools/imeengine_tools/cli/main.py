"""The program `imeengine-train`."""

import argparse
import logging
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext

from imeengine.cli.dispatch import run
from imeengine.cli.streams import warn
from imeengine_tools.cli.arguments import adapting, language_models, lexicons, long_runs, neural


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "imeengine-train", description="Build, adapt and measure imeengine's models."
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for group in (adapting, lexicons, language_models, neural, long_runs):
        group.add_commands(commands)
    return parser


def _with_plugins(arguments: argparse.Namespace) -> AbstractContextManager[None]:
    if not getattr(arguments, "plugin", None):
        return nullcontext()
    from imeengine_tools.cli.plugin_options import with_plugins

    return with_plugins(arguments)


def main(argv: Sequence[str] | None = None) -> int:
    logging.basicConfig(format="%(message)s")
    logging.getLogger("imeengine_tools").setLevel(logging.INFO)
    try:
        return run(make_parser(), argv, _with_plugins)
    except ModuleNotFoundError as error:
        warn(f"imeengine-train: needs {error.name}; run `make train`, or pip install '.[train]'")
        return 1
