"""`convert` and `reading`."""

import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial

from imeengine.batch.formats import reading_of
from imeengine.batch.options import FileOptions
from imeengine.batch.running import convert_sources, filter_lines
from imeengine.cli import engine_options
from imeengine.cli.streams import warn
from imeengine.engine.engine import Engine
from imeengine.errors import InputError
from imeengine.files.decompression import STANDARD_INPUT


def convert(arguments: Namespace) -> None:
    # A progress bar must not get in the way of the text itself.
    shows_progress = (
        sys.stderr.isatty() and not _is_typed(arguments) and bool(arguments.output or not sys.stdout.isatty())
    )
    make_engine, options = partial(_engine, arguments), _options(arguments)
    faults = convert_sources(
        make_engine, _sources(arguments), arguments.output, options, _say_aside, _say_aside, shows_progress
    )
    if faults:
        raise InputError(f"passed {faults:,} bad line{'s' * (faults > 1)} through unconverted")


def reading(arguments: Namespace) -> None:
    filter_lines(partial(_reader, arguments), _sources(arguments), arguments.output, _options(arguments))


def _engine(arguments: Namespace) -> Engine:
    return engine_options.personal(engine_options.plain_engine(arguments))


def _reader(arguments: Namespace) -> Callable[[str], str]:
    return partial(reading_of, engine_options.plain_engine(arguments), arguments.format)


def _say_aside(message: str) -> None:
    warn(f"imeengine: {message}")


def _sources(arguments: Namespace) -> list[str]:
    return arguments.files or [STANDARD_INPUT]


def _is_typed(arguments: Namespace) -> bool:
    return bool(STANDARD_INPUT in _sources(arguments) and sys.stdin and sys.stdin.isatty())


def _options(arguments: Namespace) -> FileOptions:
    options = FileOptions(**{key: getattr(arguments, key) for key in FileOptions._fields if key in arguments})
    return options._replace(jobs=1) if _is_typed(arguments) else options
