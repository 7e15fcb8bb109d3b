"""One column of a CSV or TSV file."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

from imeengine.batch.records.cells import Row, cell_for, find_separator, row_batches, value_of
from imeengine.batch.records.record import Converted, Record, Target
from imeengine.errors import InputError
from imeengine.files.column_detection import are_numbers, is_title
from imeengine.files.saved_text import SavedText

_SAMPLE_LINES, _ROWS_ABOVE_A_HEADER = 200, 30
_KANA = re.compile("[ぁ-ゖァ-ヺｦ-ﾝ]")


def table_records(text: SavedText, target: Target) -> Iterator[list[Record]]:
    batches, sample = text.batches(), list[str]()
    while len(sample) < _SAMPLE_LINES and (lines := next(batches, None)):
        sample += lines
    separator = find_separator(sample[:_SAMPLE_LINES], text.name)
    first_rows = [row for rows in row_batches([sample[:_SAMPLE_LINES]], separator) for row in rows]
    try:
        layout = _Layout(first_rows, separator, target) if sample else None
    except ValueError as error:
        raise InputError(f"{text.name}: {error}") from error
    for rows in row_batches(chain([sample], batches), separator):
        yield list(map(layout.record, rows)) if layout else []


def _key(title: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", title).casefold().split())


def _places(row: Row, title: str) -> list[int]:
    """A title that is written exactly so wins over one that differs in case, width or spaces."""
    values = list(map(value_of, row.cells))
    exact = [place for place, value in enumerate(values) if value == title]
    return exact or [place for place, value in enumerate(values) if _key(value) == _key(title)]


def _filled(row: Row) -> int:
    return sum(bool(value_of(cell).strip()) for cell in row.cells)


def _value(row: Row, place: int) -> str:
    return value_of(row.cells[place]) if place < len(row.cells) else ""


def _from_the_table_on(rows: Sequence[Row]) -> Sequence[Row]:
    """Skip a title and notes: the first rows with one filled cell, where most have more."""
    rows = [row for row in rows if _filled(row) and not row.cells[0].startswith("sep=")]
    is_wide = [_filled(row) > 1 for row in rows]
    first = is_wide.index(True) if 2 * sum(is_wide) >= len(rows) > 0 else 0
    return rows[first:] if first <= _ROWS_ABOVE_A_HEADER else rows


def _is_header(first: Row, others: Sequence[Row], place: int) -> bool:
    """It has a title that we know, or words above a column of numbers, or no kana above kana."""
    if is_title(_value(first, place)) and not any(
        _value(row, place) == _value(first, place) for row in others
    ):
        return True
    for column in range(len(first.cells)):
        title, below = _value(first, column).strip(), [_value(row, column).strip() for row in others]
        if title and any(below) and are_numbers(below) and not are_numbers([title]):
            return True
    readings = list(filter(None, (_value(row, place) for row in others)))
    has_kana = 2 * sum(map(bool, map(_KANA.search, readings))) > len(readings)
    return has_kana and not _KANA.search(_value(first, place))


class _Layout:
    """Where the header, the column and the new columns are. It raises ValueError if they cannot be told."""

    def __init__(self, rows: Sequence[Row], separator: str, target: Target) -> None:
        self._separator, self._target = separator, target
        table = _from_the_table_on(rows)
        if target.name.isdecimal():
            self._place = int(target.name) - 1
            if not 0 <= self._place < max((len(row.cells) for row in table), default=0):
                raise ValueError(f"has no column {target.name}; they are counted from 1")
            header = table[0] if _is_header(table[0], table[1:], self._place) else None
        else:
            header, self._place = self._named(table, rows)
        self._header_line = header.line if header else 0
        self._first_line = (header or table[0]).line
        self._width = max(len(row.cells) for row in (table if not header else [header]))
        self._new_titles = [target.into] if target.into else []
        self._new_titles += [target.confidence_name] if target.has_confidence else []
        for title in self._new_titles:
            if header and _places(header, title):
                raise ValueError(f"has a column {title!r} already; give --into a new name")

    def _named(self, table: Sequence[Row], rows: Sequence[Row]) -> tuple[Row, int]:
        name = self._target.name
        for row in (*table[:_ROWS_ABOVE_A_HEADER], *rows[:_ROWS_ABOVE_A_HEADER]):
            if len(places := _places(row, name)) > 1:
                numbers = " and ".join(str(place + 1) for place in places)
                raise ValueError(f"columns {numbers} are both named {name!r}; give --column a number")
            if places:
                return row, places[0]
        titles = ", ".join(value_of(cell)[:30] for cell in table[0].cells[:30]) if table else "empty"
        raise ValueError(f"has no column named {name!r}; its first row is: {titles}")

    def record(self, row: Row) -> Record:
        saved = row.mark + self._separator.join(row.cells) + row.ending
        if row.line < self._first_line or not (_filled(row) and saved.strip("\x1a")):
            return Record(row.line, saved)
        if row.line == self._header_line:
            titles = [cell_for(title, self._separator, row.cells[self._place]) for title in self._new_titles]
            return Record(row.line, saved, None, lambda _: self._joined(row, row.cells, titles))
        if row.is_unclosed:
            return Record(row.line, saved, fault="a quote is opened and never closed")
        return Record(row.line, saved, _value(row, self._place), partial(self._rewritten, row))

    def _rewritten(self, row: Row, converted: Converted) -> str:
        cells, old = list(row.cells), "".join(row.cells[self._place : self._place + 1])
        added = [cell_for(converted.text, self._separator, old)] if self._target.into else []
        if not added and converted.text != value_of(old):
            cells[self._place] = cell_for(converted.text, self._separator, old)
        if converted.confidence is not None:
            added.append(f"{converted.confidence:.3f}" if old else "")
        return self._joined(row, cells, added)

    def _joined(self, row: Row, cells: list[str], added: list[str]) -> str:
        """New cells stand under their titles, in a row of any length."""
        if added:
            padding = [""] * (self._width - len(cells))
            cells = [*cells[: self._width], *padding, *added, *cells[self._width :]]
        return row.mark + self._separator.join(cells) + row.ending
