"""Opens what is to be converted, as records: plain lines, a table, JSON Lines or subtitles."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from imeengine.batch.options import FileOptions
from imeengine.batch.records.record import Record
from imeengine.batch.records.subtitles import are_subtitles, subtitle_records
from imeengine.errors import InputError
from imeengine.files.decompression import Source, read_bytes, source_name
from imeengine.files.reader import line_batches
from imeengine.files.saved_text import SavedText


class Part(NamedTuple):
    """The records of one source that have arrived together."""

    name: str
    records: list[Record]
    saved: SavedText | None = None
    """The file, if the output is to be written as it was."""
    has_markup: bool = False

    @property
    def values(self) -> list[str]:
        return [record.value for record in self.records if record.value is not None]


def parts_of(
    sources: Sequence[Source], options: FileOptions, most: int, finds_subtitles: bool = True
) -> Iterator[Part]:
    """A part has at most so many records."""
    if options.target and len(sources) > 1:
        raise InputError("--column and --field take one file at a time")
    for source in sources:
        name, chunks = source_name(source), read_bytes(source, endless=True)
        start = next(chunks)
        chunks = chain([start], chunks)
        has_markup = finds_subtitles and options.is_text_alone and not options.target and are_subtitles(start)
        saved = (
            SavedText(chunks, name, options.encoding, options.keep_going)
            if has_markup or options.target
            else None
        )
        batches = _records(saved, options) if saved else _lines(chunks, name, options)
        for records in batches:
            for first in range(0, len(records), most):
                some = records[first : first + most]
                yield Part(
                    name,
                    list(map(_checked, some)) if options.keep_going else some,
                    saved if len(sources) == 1 else None,
                    has_markup,
                )


def _records(saved: SavedText, options: FileOptions) -> Iterator[list[Record]]:
    if not options.target:
        return subtitle_records(saved)
    if options.column is None:
        from imeengine.batch.records.json_lines import json_records

        return json_records(saved, options.target)
    from imeengine.batch.records.table import table_records

    return table_records(saved, options.target)


def _lines(chunks: Iterator[bytes], name: str, options: FileOptions) -> Iterator[list[Record]]:
    count = 0
    for lines in line_batches(chunks, name, options.encoding, options.keep_going):
        yield [Record(number, line, line) for number, line in enumerate(lines, count + 1)]
        count += len(lines)


def _checked(record: Record) -> Record:
    try:
        record.saved.encode()
    except UnicodeEncodeError:
        return record._replace(value=None, fault="has bytes that are not valid in the file's encoding")
    return record
