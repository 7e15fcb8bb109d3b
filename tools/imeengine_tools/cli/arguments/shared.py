"""Arguments that several commands take."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from imeengine.cli.argument_types import add_command, add_encoding, add_plugin, whole_number

COUNT = whole_number(1, 2**31 - 1)
Flags = Any  # a parser, or a group of its arguments


def add_tool(commands: Any, name: str, target: str, summary: str, example: str) -> ArgumentParser:
    return add_command(
        commands, name, f"imeengine_tools.cli.commands.{target}", summary, f"imeengine-train {example}"
    )


def add_text(parser: ArgumentParser, pairs: bool = False) -> None:
    parser.add_argument(
        "text",
        nargs="+",
        type=Path,
        metavar="TEXT_OR_PAIRS" if pairs else "TEXT",
        help="files or folders of Japanese text or Markdown; a .tsv or .csv holds readings and their texts",
    )
    add_encoding(parser)


def add_base(parser: ArgumentParser, writes_model: bool = True) -> None:
    parser.add_argument("--model", metavar="DIR", help="the model to build on (default: built in)")
    add_plugin(parser)
    if writes_model:
        parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR", help="the new model")


def add_file_output(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="default: standard output")


def add_workers(parser: ArgumentParser, caches: bool = True) -> None:
    parser.add_argument(
        "--jobs", type=whole_number(1, 256), metavar="N", help="processes (default: a core each)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask cluster that sees the same files")
    if caches:
        parser.add_argument(
            "--cache", type=Path, metavar="DIR", help="keep finished stages here, and reuse them"
        )


def add_number(parser: Flags, flag: str, default: int | None, text: str, kind: Any = COUNT) -> None:
    note = "" if default is None else f" (default: {default})"
    parser.add_argument(flag, type=kind, default=default, metavar="N", help=text + note)
