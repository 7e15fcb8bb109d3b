"""The one reader of text, for files and pipes alike: any compression, encoding and line ending."""

import codecs
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from typing import Any

from imeengine import limits
from imeengine.errors import InputError
from imeengine.text import encoding as encodings

Source = str | os.PathLike[str]
STANDARD_INPUT = "-"
_CHUNK_BYTES = 1 << 16
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ": "lzma", b"BZh91AY&SY": "bz2"}
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a spreadsheet",
    b"\xd0\xcf\x11\xe0": "an Office file",
    b"%PDF-": "a PDF",
}
_LINE_END = re.compile("\r\n?|\n")
# Emacs declares an encoding in the first line; SKK dictionaries rely on that.
_CODING_TAG = re.compile(rb";;[^\n]*-\*-[^\n]*coding: *([\w-]+?)(?:-unix|-dos)?[ ;]")


def source_name(source: Source) -> str:
    return "standard input" if source == STANDARD_INPUT else os.fspath(source)


class _Rejoined(io.RawIOBase):
    """The chunks of a stream as a file again, for a decompressor to read."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._rest = b""

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or next(self._chunks, b"")
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size


def _chunks(stream: Any) -> Iterator[bytes]:
    """Yield bytes as they arrive. The first chunk is long enough to recognise, or ends a line."""
    start = b""
    while len(start) < 16 and not start.endswith((b"\n", b"\r")) and (more := stream.read1(_CHUNK_BYTES)):
        start += more
    yield start
    yield from iter(lambda: stream.read1(_CHUNK_BYTES), b"")


def read_bytes(source: Source) -> Iterator[bytes]:
    """Yield a source's bytes, decompressed. The first chunk is always there, and may be empty."""
    name = source_name(source)
    if source == STANDARD_INPUT and sys.stdin is None:
        raise InputError("standard input is closed")
    with ExitStack() as stack:
        try:
            stream = sys.stdin.buffer if source == STANDARD_INPUT else stack.enter_context(open(source, "rb"))
        except OSError as error:
            raise InputError(f"{name}: {error.strerror}") from error
        chunks = _chunks(stream)
        start = next(chunks)
        for magic, what in _NOT_TEXT.items():
            if start.startswith(magic):
                raise InputError(f"{name}: this is {what}; save it as text, CSV or TSV")
        module = next((module for magic, module in _COMPRESSIONS.items() if start.startswith(magic)), None)
        if module is None:
            yield from chain([start], chunks)
            return
        try:
            yield from _chunks(
                stack.enter_context(__import__(module).open(_Rejoined(chain([start], chunks))))
            )
        except Exception as error:  # each decompressor has errors of its own
            raise InputError(f"{name}: the compressed data is damaged or cut short ({error})") from error


def _decode(chunks: Iterator[bytes], encoding: str | None) -> Iterator[str]:
    """Yield text. At a fault, yield all that precedes it and then raise ValueError."""
    start = next(chunks)
    chunks = chain([start], chunks)
    tag = _CODING_TAG.match(start)
    encoding = encoding or encodings.from_start(start)
    if not encoding and tag and not _is_utf8(start):  # an editor may have re-saved it and left the tag
        encoding = encodings.codec_name(tag[1].decode())
    if not encoding:
        held = b""  # an escape sequence may be split between chunks
        for chunk in chunks:
            chunk = held + chunk
            if telling := encodings.FIRST_TELLING_BYTE.search(chunk):
                break
            cut = len(chunk) if b"\x1b" not in chunk[-3:] or chunk.endswith(b"\n") else chunk.rindex(b"\x1b")
            yield chunk[:cut].decode("ascii")
            held = chunk[cut:]
        else:
            yield held.decode("ascii")
            return
        yield chunk[: telling.start()].decode("ascii")
        sample, complete = chunk[telling.start() :], False
        # A pipe that pauses at the end of a line is waiting for an answer; otherwise look further.
        while len(sample) < 4096 and not sample.endswith((b"\n", b"\r")) and not complete:
            more = next(chunks, b"")
            sample, complete = sample + more, not more
        encoding = encodings.from_sample(sample, complete)
        chunks = chain([sample], chunks)
    decoder = codecs.getincrementaldecoder(encoding)()
    for data in chain(chunks, [None]):
        state = decoder.getstate()
        try:
            yield decoder.decode(data or b"", data is None)
        except UnicodeError as error:
            decoder.setstate(state)
            decoder.errors = "replace"
            yield decoder.decode(data or b"", data is None).partition("\ufffd")[0]
            raise ValueError(f"is not valid {encoding}") from error


def _is_utf8(start: bytes) -> bool:
    return not start.isascii() and "\ufffd" not in codecs.getincrementaldecoder("utf-8")("replace").decode(
        start
    )


def read_batches(source: Source, encoding: str | None = None) -> Iterator[list[str]]:
    """Yield lines, without their endings, in the batches in which they arrive."""
    return _batches(read_bytes(source), source_name(source), encoding)


def decode_lines(data: bytes, name: str, encoding: str | None = None) -> list[str]:
    return list(chain.from_iterable(_batches(iter([data]), name, encoding)))


def _batches(chunks: Iterator[bytes], name: str, encoding: str | None) -> Iterator[list[str]]:
    texts = _decode(chunks, encoding and encodings.codec_name(encoding))
    count, unfinished, after_return = 0, "", False
    while True:
        try:
            text = next(texts, None)
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"{name}:{count + 1}: {error}; {encodings.REMEDY}") from error
        if text is None:
            break
        if not text:
            continue
        joined = unfinished + (text.removeprefix("\n") if after_return else text)
        after_return = text.endswith("\r")
        lines = _LINE_END.split(joined)
        if "\ufeff" in joined:  # joining files leaves byte-order marks in the middle too
            lines = [line.removeprefix("\ufeff") for line in lines]
        if len(joined) > limits.LINE_CHARACTERS:
            for index, line in enumerate(lines):
                if len(line) > limits.LINE_CHARACTERS:
                    yield lines[:index]
                    raise InputError(
                        f"{name}:{count + index + 1}: the line is over the limit of "
                        f"{limits.LINE_CHARACTERS:,} characters; split it"
                    )
        unfinished = lines.pop()
        count += len(lines)
        if lines:
            yield lines
    if unfinished := unfinished.removesuffix("\x1a"):  # DOS ends files with Ctrl-Z
        yield [unfinished]


def read_lines(source: Source, encoding: str | None = None) -> Iterator[str]:
    return chain.from_iterable(read_batches(source, encoding))
