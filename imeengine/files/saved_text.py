"""A text exactly as it was saved, for a command that changes some of it and must keep all the rest."""

import re
from collections.abc import Iterator
from itertools import chain

from imeengine import limits
from imeengine.errors import InputError
from imeengine.files import encoding as encodings
from imeengine.files.reader import decode

BYTE_ORDER_MARK = "\ufeff"
_AFTER_A_LINE = re.compile(r"(?<=\n)|(?<=\r)(?!\n)")


class SavedText:
    def __init__(self, chunks: Iterator[bytes], name: str, encoding: str | None, lenient: bool) -> None:
        start = next(chunks)
        named = encodings.codec_name(encoding) if encoding else encodings.from_start(start)
        self.name = name
        self.encoding = named and encodings.as_saved(named, start)
        """None while all has been ASCII."""
        self._texts = decode(chain([start], chunks), self.encoding, lenient, self._found)

    def _found(self, encoding: str) -> None:
        if self.encoding not in (None, encoding):
            raise InputError(
                f"{self.name}: shows itself as {encoding} too late, after UTF-8 was written; "
                f"{encodings.REMEDY}"
            )
        self.encoding = encoding

    def encoding_for(self, text: str) -> str:
        """Return the encoding in which to write some text. An ASCII file becomes UTF-8."""
        if not (self.encoding or text.isascii()):
            self.encoding = "utf-8"
        return self.encoding or "ascii"

    def batches(self) -> Iterator[list[str]]:
        """Yield lines as they arrive, with their endings and any byte-order mark."""
        count, unfinished = 0, ""
        try:
            for text in self._texts:
                *lines, unfinished = _AFTER_A_LINE.split(unfinished + text)
                if lines and not unfinished and lines[-1].endswith("\r"):  # a line feed may follow
                    unfinished = lines.pop()
                if lines:
                    yield lines
                count += len(lines)
                if len(unfinished) > limits.PASSED_LINE_CHARACTERS:
                    raise InputError(
                        f"{self.name}:{count + 1}: the line is over the limit of "
                        f"{limits.PASSED_LINE_CHARACTERS:,} characters"
                    )
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"{self.name}:{count + 1}: {error}; {encodings.REMEDY}") from error
        if unfinished:
            yield [unfinished]
