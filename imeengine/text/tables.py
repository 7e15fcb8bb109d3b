"""Tables as spreadsheets save them: tabs, commas or semicolons, quotes, a title, a header, empty cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from imeengine.errors import InputError
from imeengine.text import kana
from imeengine.text.reader import Source, read_lines, source_name

_SEPARATORS = "\t,;"
_SAMPLE_LINES = 200
_LINES_IN_A_CELL = 20
_READING_TITLES = re.compile(
    "readings?|yomi|kana|hiragana|input|source|shortcut|(読み|よみ)(方|かた|がな|仮名)?|ふりがな|ひらがな|かな|仮名|入力"
)
_TEXT_TITLES = re.compile(
    r"(references?|ref|text|words?|surface|phrase|kanji|output|target|expected|answer|sentence)[ _]?\d*"
    r"|(単語|語句|表記|漢字|正解|本文|文|出力|変換|変換後|変換結果|てきすと|参照)\d*"
)
_KANJI = re.compile("[一-鿿]")


class Row(NamedTuple):
    line: int
    cells: list[str]


class Pair(NamedTuple):
    reading: str
    references: tuple[str, ...]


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


def _is_header(cells: Sequence[str]) -> bool:
    names = [kana.reading_key(cell).lower() for cell in cells]
    return len(names) > 1 and bool(_READING_TITLES.fullmatch(names[0]) and _TEXT_TITLES.fullmatch(names[1]))


def parse_rows(lines: Sequence[str], comments: tuple[str, ...] = ()) -> Iterator[Row]:
    """Yield the data rows of a table whose first two columns are a reading and a text."""
    lines = ["" if line.startswith((*comments, "```")) else line for line in lines]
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
    while rows and not any(row.cells[0] for row in rows):  # the table does not start in column A
        rows = [Row(row.line, row.cells[1:]) for row in rows]
    if _has_text_first(rows):
        rows = [Row(line, [*cells[1::-1], *cells[2:]]) for line, cells in rows]
    return iter(rows[_preamble(rows) :])


def _has_text_first(rows: Sequence[Row]) -> bool:
    """The header may say so. Otherwise kanji show it, which readings hardly ever hold."""
    sample = [row.cells for row in rows[:_SAMPLE_LINES] if len(row.cells) > 1]
    if sample and (_is_header(sample[0]) or _is_header(sample[0][1::-1])):
        return not _is_header(sample[0])
    first, second = (sum(bool(_KANJI.search(cells[column])) for cells in sample) for column in (0, 1))
    return 2 * first > len(sample) and not second and any(kana.has_japanese(cells[1]) for cells in sample)


def _preamble(rows: Sequence[Row]) -> int:
    """Count the rows of title and header."""
    for index, row in enumerate(rows[:5]):
        if _is_header(row.cells):
            return index + 1
        if len(row.cells) > 1:
            # A lone cell of kana above the data is a broken row, which the caller should report.
            titles = [above.cells[0] for above in rows[:index]]
            return (
                index if all(_KANJI.search(title) or not kana.has_japanese(title) for title in titles) else 0
            )
    return 0


def read_pairs(source: Source, encoding: str | None = None) -> list[Pair]:
    """Read rows of a reading and one or more correct texts."""
    pairs = []
    for row in parse_rows(list(read_lines(source, encoding))):
        references = tuple(cell for cell in row.cells[1:] if cell)
        if not (row.cells[0] and references):
            raise InputError(
                f"{source_name(source)}:{row.line}: expected a reading, a tab or comma, and its text"
            )
        pairs.append(Pair(row.cells[0], references))
    if not pairs:
        raise InputError(f"{source_name(source)}: holds no rows of a reading and its text")
    return pairs
