"""The one reader of text, for files and pipes alike: any compression, encoding and line ending."""

import codecs
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain

from imeengine import limits
from imeengine.errors import InputError
from imeengine.files import encoding as encodings
from imeengine.files.decompression import Source, read_bytes, read_whole, source_name

_CHUNK_BYTES = 1 << 20
_LINE_END = re.compile("\r\n?|\n")
# Emacs declares an encoding in the first line; SKK dictionaries rely on that.
_CODING_TAG = re.compile(rb";;[^\n]*-\*-[^\n]*coding: *([\w-]+?)(?:-unix|-dos)?[ ;]")


def decode(
    chunks: Iterator[bytes], encoding: str | None, lenient: bool = False, tell: Callable[[str], object] = str
) -> Iterator[str]:
    """Yield text. At a fault, yield all that precedes it and then raise ValueError.

    `tell` gets the encoding once that is known.
    If `lenient`, bad bytes become lone surrogates instead, from which they can be written again.
    """
    start = next(chunks)
    chunks = chain([start], chunks)
    tag = _CODING_TAG.match(start)
    encoding = encoding or encodings.from_start(start)
    if not encoding and tag and not _is_utf8(start):  # an editor may have re-saved it and left the tag
        with suppress(InputError):  # Emacs has many names; the bytes themselves will do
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
    tell(encoding)
    decoder = codecs.getincrementaldecoder(encoding)(encodings.lossless(encoding) if lenient else "strict")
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


def _pieces(data: bytes) -> Iterator[bytes]:
    return (data[first : first + _CHUNK_BYTES] for first in range(0, len(data) or 1, _CHUNK_BYTES))


def decode_lines(data: bytes, name: str, encoding: str | None = None) -> list[str]:
    lines: list[str] = []
    for batch in line_batches(_pieces(data), name, encoding):
        lines += batch
        if len(lines) > limits.TABLE_ROWS:
            raise InputError(f"{name}: is over the limit of {limits.TABLE_ROWS:,} lines; split it")
    return lines


def decode_text(data: bytes, name: str, encoding: str | None = None) -> str:
    """For markup, whose lines can be of any length."""
    parts: list[str] = []
    try:
        parts.extend(decode(_pieces(data), encoding and encodings.codec_name(encoding)))
    except InputError:
        raise
    except ValueError as error:
        line = sum(part.count("\n") for part in parts) + 1
        raise InputError(f"{name}:{line}: {error}; {encodings.REMEDY}") from error
    return _LINE_END.sub("\n", "".join(parts)).removeprefix("\ufeff")


def line_batches(
    chunks: Iterator[bytes], name: str, encoding: str | None, lenient: bool = False
) -> Iterator[list[str]]:
    """Yield lines, without their endings, in the batches in which they arrive.

    If `lenient`, the caller deals with bad bytes and with lines that are too long to convert.
    """
    texts = decode(chunks, encoding and encodings.codec_name(encoding), lenient)
    longest = limits.PASSED_LINE_CHARACTERS if lenient else limits.LINE_CHARACTERS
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
        if len(joined) > longest:
            for index, line in enumerate(lines):
                if len(line) > longest:
                    yield lines[:index]
                    raise InputError(
                        f"{name}:{count + index + 1}: the line is over the limit of "
                        f"{longest:,} characters; split it"
                    )
        unfinished = lines.pop()
        count += len(lines)
        if lines:
            yield lines
    if unfinished := unfinished.removesuffix("\x1a"):  # DOS ends files with Ctrl-Z
        yield [unfinished]


def read_lines(source: Source, encoding: str | None = None) -> Iterator[str]:
    return chain.from_iterable(line_batches(read_bytes(source), source_name(source), encoding))


def read_all_lines(source: Source, encoding: str | None = None, most: int | None = None) -> list[str]:
    """For a file that is needed whole. One of over `most` bytes is refused before any work is done."""
    return decode_lines(read_whole(source, most or limits.TABLE_BYTES), source_name(source), encoding)
