"""Where results are written: standard output, or a file that appears whole."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import BinaryIO

from imeengine.errors import InputError
from imeengine.files.atomic_write import replacing
from imeengine.files.decompression import Source
from imeengine.text.escaping import visible


@contextmanager
def binary_output(
    path: Path | None, inputs: Sequence[Source] = (), private: bool = False
) -> Iterator[BinaryIO]:
    """Give standard output, or a file that appears whole when the block ends."""
    if path is None or str(path) == "-":
        yield sys.stdout.buffer
        return
    if path.is_file() and any(_is_same_file(source, path) for source in inputs):
        raise InputError(f"{path}: is also an input, and would be lost; give -o another name")
    with replacing(path, private) as stream:
        yield stream


def _is_same_file(source: Source, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(0) if source == "-" else os.stat(source), path.stat())
    except OSError:
        return False


@contextmanager
def text_output(
    path: Path | None, inputs: Sequence[Source] = (), private: bool = False
) -> Iterator[Callable[[str], None]]:
    """Give a function that writes text at once. Files and pipes get UTF-8; a terminal, no control codes."""
    with binary_output(path, inputs, private) as stream:
        yield partial(write_now, stream)


def write_now(stream: BinaryIO, text: str, encoding: str = "utf-8", errors: str = "backslashreplace") -> None:
    if stream.isatty():
        shown = visible(text.replace("\r\n", "\n"), keep="\n\t")
        stream.write(shown.encode(sys.stdout.encoding, "backslashreplace"))
    else:
        stream.write(text.encode(encoding, errors))
    stream.flush()
