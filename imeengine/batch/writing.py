"""Writes converted records, and deals with those that failed."""

from collections.abc import Callable, Sequence
from typing import BinaryIO

from imeengine.batch.formats import passed_through
from imeengine.batch.options import FileOptions
from imeengine.batch.records.record import Converted, Record
from imeengine.batch.sources import Part
from imeengine.errors import ImeError, InputError
from imeengine.files import encoding as encodings
from imeengine.files.output import write_now

Result = str | Converted | ImeError


class Writer:
    def __init__(self, stream: BinaryIO, options: FileOptions, report: Callable[[str], object]) -> None:
        self._stream, self._options, self._report = stream, options, report
        self.faults = 0

    def write(self, text: str, encoding: str = "utf-8") -> None:
        errors = encodings.lossless(encoding) if self._options.keep_going else "backslashreplace"
        write_now(self._stream, text, encoding, errors)

    def write_part(self, part: Part, results: Sequence[Result]) -> None:
        """There is a result for each record with a value. What precedes a fault is written all the same."""
        remaining = iter(results)
        texts: list[str] = []
        try:
            for record in part.records:
                texts.append(self._text(part, record, None if record.value is None else next(remaining)))
        finally:
            text = "".join(texts)
            self.write(text, part.saved.encoding_for(text) if part.saved else "utf-8")

    def _text(self, part: Part, record: Record, result: Result | None) -> str:
        is_plain_line = not (self._options.target or part.has_markup)
        if record.fault or isinstance(result, ImeError):
            error = result if isinstance(result, ImeError) else InputError(record.fault)
            self._fail(part, record, error)
            return (
                passed_through(self._options, record.saved, str(error)) + "\n"
                if is_plain_line
                else record.saved
            )
        if is_plain_line:
            return f"{result}\n"
        converted = Converted(result) if isinstance(result, str) else result
        text = record.rewritten(converted or Converted("")) if record.rewritten else record.saved
        if part.saved and (lacked := _lacked(text, record, part.saved.encoding_for(text))):
            fault = f"{part.saved.encoding} has no {lacked} (U+{ord(lacked):04X}); save the file as UTF-8"
            self._fail(part, record, InputError(fault), can_pass=converted is not None)
            return record.saved
        return text

    def _fail(self, part: Part, record: Record, error: ImeError, can_pass: bool = True) -> None:
        message = f"{part.name}:{record.line}: {error}"
        if not (self._options.keep_going and can_pass):
            raise type(error)(message)
        self.faults += 1
        self._report(message)


def _lacked(text: str, record: Record, encoding: str) -> str:
    """What the file had already is no fault of ours."""
    if not encodings.lacking(text, encoding):
        return ""
    return encodings.lacking("".join(sorted(set(text) - set(record.saved))), encoding)
