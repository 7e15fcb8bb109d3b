"""`lattice`."""

from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from imeengine.cli import engine_options
from imeengine.engine.engine import Engine, model_of
from imeengine.errors import InputError
from imeengine.files.output import text_output
from imeengine.lattice_formats import for_programs, pictures
from imeengine.text import kana
from imeengine.text.romaji import to_kana

_FORMATS = {
    "json": for_programs.as_json,
    "fst": for_programs.as_fst,
    "slf": for_programs.as_slf,
    "dot": pictures.as_dot,
    "svg": pictures.as_svg,
}


def lattice(arguments: Namespace) -> None:
    if arguments.symbols and arguments.format != "fst":
        raise InputError("--symbols goes with --format fst")
    engine = engine_options.personal(engine_options.plain_engine(arguments))
    if arguments.romaji:
        engine = Engine(model_of(engine).for_romaji)
    reading = kana.fold(to_kana(arguments.kana) if arguments.romaji else arguments.kana)
    arcs = engine.lattice(
        reading, context=arguments.context, margin=arguments.margin, temperature=arguments.temperature
    )
    if arguments.symbols:
        _write(arguments.symbols, for_programs.fst_symbols(arcs))
    _write(arguments.output, _FORMATS[arguments.format](reading, arcs))


def _write(path: Path | None, lines: Iterable[str]) -> None:
    with text_output(path) as write:
        write("".join(f"{line}\n" for line in lines))
