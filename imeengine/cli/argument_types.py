"""The kinds of argument that both commands use."""

import argparse
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from imeengine.errors import InputError
from imeengine.files.reader import decode_lines


def whole_number(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and len(text) < 19 and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"must be a whole number from {least} to {most}")
        return int(text)

    return parse


def positive_number(text: str) -> float:
    try:
        if (number := float(text)) > 0:
            return number
    except ValueError:
        pass
    raise argparse.ArgumentTypeError("must be a number above 0")


def japanese(text: str) -> str:
    """Recover an argument that the locale could not decode."""
    if not any("\udc80" <= character <= "\udcff" for character in text):
        return text
    try:
        return "\n".join(decode_lines(os.fsencode(text), "argument"))
    except InputError as error:
        raise argparse.ArgumentTypeError("is neither UTF-8 nor in the locale's encoding") from error


def add_command(commands: Any, name: str, target: str, summary: str, example: str) -> argparse.ArgumentParser:
    """`target` is "module:function". It is imported only when the command runs."""
    parser: argparse.ArgumentParser = commands.add_parser(
        name,
        help=summary,
        description=summary[0].upper() + summary[1:] + ".",
        epilog=f"example:\n  {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.set_defaults(target=target)
    return parser


def add_plugin(parser: argparse.ArgumentParser, default: Any = None) -> None:
    parser.add_argument(
        "--plugin",
        action="append",
        metavar="NAME_OR_FILE[=WEIGHT]",
        default=default,
        help="add a plugin, or change one of the model's; may be repeated. FILE:NAME picks one from a file, "
        "and ,KEY=VALUE gives it an option",
    )


def add_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", metavar="E", help="the input's encoding (default: detected)")


def add_engine(parser: argparse.ArgumentParser, is_top: bool = False) -> None:
    # A command must not reset what was given before its name.
    default = None if is_top else argparse.SUPPRESS
    models = "; give several to switch between them with F3" if is_top else ""
    parser.add_argument(
        "--model",
        action="append",
        metavar="DIR",
        default=default,
        help=f"a model folder (default: built in){models}",
    )
    add_plugin(parser, default)
    parser.add_argument(
        "--fast",
        action="store_true",
        default=default,
        help="about three times as fast, with about 75%% more sentences wrong",
    )
    text = "hypotheses that the search keeps at each position (default: as the model says)"
    parser.add_argument("--beam", type=whole_number(1, 2**31 - 1), metavar="N", default=default, help=text)
    text = "how far below the best a hypothesis may score and be kept (default: as the model says)"
    parser.add_argument("--beam-margin", type=positive_number, metavar="NATS", default=default, help=text)


def add_output(parser: argparse.ArgumentParser, default: Any = argparse.SUPPRESS) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", default=default, help="write to a file, atomically"
    )
