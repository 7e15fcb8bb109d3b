"""The bytes of a file or a pipe, out of any compression, and within limits."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from typing import Any

from imeengine import limits
from imeengine.errors import InputError

Source = str | os.PathLike[str]
STANDARD_INPUT = "-"
_CHUNK_BYTES = 1 << 16
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ": "lzma"}
_COMPRESSIONS |= {b"BZh%d1AY&SY" % level: "bz2" for level in range(1, 10)}
_ZIP = b"PK\x03\x04"
_NOT_TEXT = {b"\xd0\xcf\x11\xe0": "an Office file", b"%PDF-": "a PDF"}
_TAR, _TAR_OFFSET = b"ustar", 257
_TEXT_IN_AN_ARCHIVE = (".txt", ".tsv", ".csv", ".plist")


def source_name(source: Source) -> str:
    return "standard input" if source == STANDARD_INPUT else os.fspath(source)


class _Rejoined(io.RawIOBase):
    """The chunks of a stream as a file again, for a decompressor to read."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._rest = b""
        self.taken = 0

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or next(self._chunks, b"")
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        self.taken += size
        return size


def _chunks(stream: Any) -> Iterator[bytes]:
    """Yield bytes as they arrive. The first chunk is long enough to recognise, or ends a line."""
    start = b""
    while len(start) < 16 and not start.endswith((b"\n", b"\r")) and (more := stream.read1(_CHUNK_BYTES)):
        start += more
    yield start
    yield from iter(lambda: stream.read1(_CHUNK_BYTES), b"")


def read_bytes(source: Source, endless: bool = False) -> Iterator[bytes]:
    """Yield a source's bytes, decompressed. The first chunk is always there, and may be empty.

    Only a caller that keeps nothing may take `endless` data, which can expand without limit.
    """
    name = source_name(source)
    if source == STANDARD_INPUT and sys.stdin is None:
        raise InputError("standard input is closed")
    with ExitStack() as stack:
        try:
            # Not sys.stdin.buffer: Python aborts if a thread is still waiting on that when it exits.
            is_input = source == STANDARD_INPUT
            stream = stack.enter_context(
                open(sys.stdin.fileno() if is_input else source, "rb", closefd=not is_input)
            )
        except OSError as error:
            raise InputError(f"{name}: {error.strerror}") from error
        rest = _chunks(stream)
        start = next(rest)
        chunks = chain([start], rest)
        for magic, what in _NOT_TEXT.items():
            if start.startswith(magic):
                raise InputError(f"{name}: this is {what}; save it as text, CSV or TSV")
        module = next((module for magic, module in _COMPRESSIONS.items() if start.startswith(magic)), None)
        if not (module or start.startswith(_ZIP)):
            yield from chunks
            return
        packed = _Rejoined(chunks)
        try:
            opened = __import__(module).open(packed) if module else _unzip(packed, name)
            plain = _untarred(_chunks(stack.enter_context(opened)), name)
            yield from plain if endless else _within_expansion(plain, packed, name)
        except (InputError, MemoryError):
            raise
        except Exception as error:  # each decompressor has errors of its own
            raise InputError(f"{name}: the compressed data is damaged or cut short ({error})") from error


def _untarred(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """The Mozc UT dictionaries come as one text file in a compressed tar."""
    start = next(chunks)
    if not start.startswith(_TAR, _TAR_OFFSET):
        yield from chain([start], chunks)
        return
    import tarfile

    texts = 0
    with tarfile.open(fileobj=_Rejoined(chain([start], chunks)), mode="r|") as archive:
        for member in archive:
            if member.name.lower().endswith(_TEXT_IN_AN_ARCHIVE) and member.isfile():
                if (texts := texts + 1) > 1:
                    break
                yield from _chunks(archive.extractfile(member))
    if texts != 1:
        raise InputError(f"{name}: this tar archive does not hold just one text file; unpack it first")


def _unzip(packed: _Rejoined, name: str) -> Any:
    """Gboard and Aozora Bunko put one text file in a zip."""
    import zipfile

    data = _joined(iter(lambda: packed.read(_CHUNK_BYTES) or b"", b""), name, limits.TABLE_BYTES)
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        texts = [each for each in archive.namelist() if each.lower().endswith(_TEXT_IN_AN_ARCHIVE)]
        [member] = (each for each in texts if not each.startswith("__MACOSX/"))
    except (zipfile.BadZipFile, ValueError) as error:
        raise InputError(
            f"{name}: this is a spreadsheet, or a zip archive that does not hold just one text file; "
            "save it as text, CSV or TSV"
        ) from error
    return archive.open(member)


def _within_expansion(plain: Iterator[bytes], packed: _Rejoined, name: str) -> Iterator[bytes]:
    """What expands too far is held back, so that a refusal does not wait for a slow consumer."""
    held, size, released = [], 0, 0
    for chunk in plain:
        held.append(chunk)
        size += len(chunk)
        # A decompressor reads ahead, so the ratio means little at first.
        if max(size, limits.EXPANDED_BYTES) <= limits.EXPANSION * packed.taken:
            yield from held
            held, released = [], size
        elif size - released > limits.EXPANDED_BYTES:
            raise InputError(
                f"{name}: expands over the limit of {limits.EXPANSION} times, which no real text does"
            )
    yield from held


def _joined(chunks: Iterator[bytes], name: str, most: int) -> bytes:
    whole = io.BytesIO()
    for chunk in chunks:
        whole.write(chunk)
        if whole.tell() > most:
            raise over_limit(name, most)
    return whole.getvalue()


def over_limit(name: str, most: int) -> InputError:
    return InputError(f"{name}: is over the limit of {most / 1e6:,.0f} MB for such a file")


def read_whole(source: Source, most: int) -> bytes:
    return _joined(read_bytes(source), source_name(source), most)
