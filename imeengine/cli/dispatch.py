"""Runs the command that the arguments name, and turns its failures into messages and an exit status."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module

from imeengine.cli.streams import warn
from imeengine.errors import ImeError

_INTERRUPTED, _CLOSED_PIPE = 130, 141  # as shells report SIGINT and SIGPIPE


def run(
    parser: argparse.ArgumentParser,
    argv: Sequence[str] | None,
    around: Callable[[argparse.Namespace], AbstractContextManager[object]] = nullcontext,
) -> int:
    """Run the command that the arguments name, inside `around(arguments)`, and return its exit status."""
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
            with around(arguments):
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
