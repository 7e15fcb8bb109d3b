"""What both commands share: argument types, output streams, and turning failures into messages."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

from imeengine.errors import ImeError, InputError
from imeengine.text.escaping import replacing, visible
from imeengine.files.reader import decode_lines

_INTERRUPTED, _CLOSED_PIPE = 130, 141  # as shells report SIGINT and SIGPIPE


def whole_number(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and len(text) < 19 and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"must be a whole number from {least} to {most}")
        return int(text)

    return parse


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


def add_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", metavar="E", help="the input's encoding (default: detected)")


def _readable(text: str) -> str:
    """Restore the UTF-8 file names that a C locale could not decode."""
    try:
        return text.encode(errors="surrogateescape").decode()
    except UnicodeError:
        return text


def say(text: str = "") -> None:
    print(visible(text, keep="\n\t"))


def warn(text: str) -> None:
    with suppress(OSError):
        print(visible(_readable(text), keep="\n"), file=sys.stderr)


@contextmanager
def binary_output(path: Path | None, inputs: Sequence[str | Path] = ()) -> Iterator[BinaryIO]:
    """Give standard output, or a file that appears whole when the block ends."""
    if path is None or str(path) == "-":
        yield sys.stdout.buffer
        return
    if path.is_file() and any(_is_same_file(source, path) for source in inputs):
        raise InputError(f"{path}: is also an input, and would be lost; give -o another name")
    with replacing(path) as stream:
        yield stream


def _is_same_file(source: str | Path, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(0) if source == "-" else os.stat(source), path.stat())
    except OSError:
        return False


@contextmanager
def text_output(path: Path | None, inputs: Sequence[str | Path] = ()) -> Iterator[Callable[[str], None]]:
    """Give a function that writes text at once. Files and pipes get UTF-8; a terminal, no control codes."""
    with binary_output(path, inputs) as stream:
        is_terminal = stream.isatty()

        def write(text: str) -> None:
            if is_terminal:
                stream.write(visible(text, keep="\n\t").encode(sys.stdout.encoding, "backslashreplace"))
            else:
                stream.write(text.encode(errors="backslashreplace"))
            stream.flush()

        yield write


def run(parser: argparse.ArgumentParser, argv: Sequence[str] | None) -> int:
    """Run the command that the arguments name, and return its exit status."""
    if sys.stdout is None:
        warn(f"{parser.prog}: standard output is closed")
        return 1
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            follows_locale = stream.isatty() and stream.encoding != "ascii"
            stream.reconfigure(encoding=None if follows_locale else "utf-8", errors="backslashreplace")
    try:
        try:
            arguments = parser.parse_args(argv)
            module, _, function = arguments.target.partition(":")
            getattr(import_module(module), function)(arguments)
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except (ImeError, OSError, MemoryError) as error:
        if isinstance(error, OSError) and not error.filename:  # or Python would fail again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        if isinstance(error, BrokenPipeError):
            return _CLOSED_PIPE
        warn(f"{parser.prog}: {_describe(error)}")
        return 1
    return 0


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return "out of memory" if isinstance(error, MemoryError) else str(error)
