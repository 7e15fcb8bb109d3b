"""Tables as spreadsheets save them: tabs, commas or semicolons, quotes, a title, a header, empty cells."""

import csv
import logging
import re
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from imeengine.errors import InputError
from imeengine.files.column_detection import Column, are_numbers, could_spell, guessed, titled
from imeengine.files.decompression import Source, source_name
from imeengine.files.reader import read_all_lines
from imeengine.text.escaping import visible

_SEPARATORS = "\t,;"
_SAMPLE_LINES = 200
_LINES_IN_A_CELL = 20
_ROWS_ABOVE_A_HEADER = 8
_KANJI = re.compile("[一-鿿]")
_TITLE = re.compile("[A-Za-z _-]{2,20}|(?=.*[一-鿿])[^。、]{1,8}")


class Row(NamedTuple):
    line: int
    cells: list[str]


class Pair(NamedTuple):
    reading: str
    references: tuple[str, ...]


class Table(NamedTuple):
    rows: list[Row]
    """Each has its reading first, its text second, and then its other cells in their order."""
    others: list[Column] | None
    """What the header says of those other cells, if there is a header."""

    def cell(
        self, row: Row, kind: Column, usual_place: int, fits: Callable[[str], object] = lambda cell: False
    ) -> str:
        """Return the cell under a title, or else the one in its usual place if that has no title.

        Under a title that we do not know, it is taken if it `fits`.
        """
        titles = [Column.READING, Column.TEXT, *(self.others or ())]
        place = titles.index(kind) if kind in titles else usual_place
        cell = row.cells[place] if place < len(row.cells) else ""
        title = titles[place] if place < len(titles) else kind
        return cell if title is kind or (title is Column.OTHER and fits(cell)) else ""


def _separator(lines: Sequence[str]) -> str:
    sample = [line for line in lines if line.strip()][:_SAMPLE_LINES]
    counts = {separator: sum(separator in line for line in sample) for separator in _SEPARATORS}
    return "\t" if counts["\t"] * 2 >= len(sample) else max(counts, key=counts.__getitem__)


def _split(lines: Sequence[str], index: int, separator: str) -> tuple[list[str], int]:
    """Return the cells of the row at `index`, and how many lines it takes."""
    line = lines[index]
    if '"' in line:
        # Plain TSV has no quoting, so there a quote never carries a cell into the next line.
        span = 1 if separator == "\t" else _LINES_IN_A_CELL
        following = (text + "\n" for text in lines[index : index + span])
        reader = csv.reader(following, delimiter=separator, strict=True, skipinitialspace=True)
        try:
            return next(reader), reader.line_num
        except csv.Error:
            pass  # the quotes are part of the text
    return line.split(separator), 1


def _rows(lines: Sequence[str], comments: tuple[str, ...]) -> list[Row]:
    lines = ["" if line.startswith(comments) or re.fullmatch(r"```\w*", line) else line for line in lines]
    if lines and re.fullmatch("sep=.", lines[0]):  # Excel's hint
        lines[0] = ""
    separator = _separator(lines)
    rows, index = [], 0
    while index < len(lines):
        cells, used = _split(lines, index, separator)
        cells = [cell.strip(" \u3000\xa0") for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(index + 1, cells))
        index += used
    # The table may not start in column A.
    indent = min((next(at for at, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    return [Row(row.line, row.cells[indent:]) for row in rows] if indent else rows


def parse_table(lines: Sequence[str], comments: tuple[str, ...] = ()) -> Table:
    """Return the data of a table that has a reading and a text among its columns."""
    rows = _rows(lines, comments)
    for index, row in enumerate(rows[:_ROWS_ABOVE_A_HEADER]):
        if kinds := titled(row.cells):
            places = kinds.index(Column.READING), kinds.index(Column.TEXT)
            others = [place for place in range(len(kinds)) if place not in places]
            order = [*places, *others]
            return Table(_arranged(rows[index + 1 :], order), [kinds[place] for place in others])
        if len(row.cells) > 1 and not _is_title(row.cells[0]):
            break
    # A lone cell of kana above the data is a broken row, which the caller should report.
    titles = next((index for index, row in enumerate(rows) if len(row.cells) > 1), 0)
    if titles <= _ROWS_ABOVE_A_HEADER and all(_is_title(row.cells[0]) for row in rows[:titles]):
        rows = rows[titles:]
    sample = [row.cells for row in rows[:_SAMPLE_LINES]]
    # The first row may be a header that we do not know.
    if (places := guessed(sample)) == (0, 1) and len(sample) > 2:
        places = guessed(sample[1:])
    return Table(rows if places == (0, 1) else _arranged(rows, places), None)


def _is_title(cell: str) -> bool:
    return bool(_KANJI.search(cell)) or not re.search("[ぁ-ゖ]", cell)


def _arranged(rows: Sequence[Row], order: Sequence[int]) -> list[Row]:
    """Cells after the last in `order` follow as they are."""
    end = max(order) + 1
    return [
        Row(line, [*(cells[place] if place < len(cells) else "" for place in order), *cells[end:]])
        for line, cells in rows
    ]


def _reference_places(table: Table) -> list[int]:
    """A column that its title does not vouch for counts only if its cells could spell their readings."""
    places = [1]
    for place in range(2, max((len(row.cells) for row in table.rows), default=0)):
        kind = next(iter((table.others or [])[place - 2 :]), None)
        filled = (row.cells for row in table.rows if any(row.cells[place : place + 1]))
        sample = list(islice(filled, _SAMPLE_LINES))
        if kind is Column.TEXT or (
            kind is None
            and not are_numbers([cells[place] for cells in sample])
            and 2 * sum(_is_variant(cells[0], cells[1], cells[place]) for cells in sample) >= len(sample)
        ):
            places.append(place)
    return places


def _is_variant(reading: str, text: str, other: str) -> bool:
    """A word such as `ok` or 要確認 could spell anything short, but has nothing in common with a sentence."""
    has_little_kana = len(re.findall("[ぁ-ゖ]", text)) < 2
    return could_spell(reading, other) and (bool(set(text + reading) & set(other)) or has_little_kana)


def _has_unknown_header(table: Table) -> bool:
    if table.others is not None or len(table.rows) < 2 or len(first := table.rows[0].cells) < 2:
        return False
    are_titles = all(_TITLE.fullmatch(cell) for cell in first[:2]) and not set(first[0]) <= set(first[1])
    return are_titles and not any(_TITLE.fullmatch(row.cells[0]) for row in table.rows[1:_SAMPLE_LINES])


def pairs_of(table: Table, name: str) -> list[Pair]:
    rows, places = table.rows, _reference_places(table)
    if _has_unknown_header(table):
        logging.getLogger("imeengine").warning("%s:%d: taken for a header", visible(name), rows[0].line)
        rows = rows[1:]
    pairs = []
    for line, cells in rows:
        references = tuple(cells[place] for place in places if any(cells[place : place + 1]))
        if not (cells[0] and references):
            raise InputError(f"{name}:{line}: expected a reading, a tab or comma, and its text")
        pairs.append(Pair(cells[0], references))
    if not pairs:
        raise InputError(f"{name}: holds no rows of a reading and its text")
    return pairs


def read_pairs(source: Source, encoding: str | None = None) -> list[Pair]:
    """Read rows of a reading and one or more correct texts."""
    return pairs_of(parse_table(read_all_lines(source, encoding)), source_name(source))
