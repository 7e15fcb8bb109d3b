"""Splits a table into cells without changing a character, which the csv module cannot do."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from imeengine.batch.records.record import without_ending
from imeengine.files.saved_text import BYTE_ORDER_MARK

_SEPARATORS = "\t,;"
_QUOTED = re.compile(r' *"((?:[^"]|"")*+)(" *)?')
# A quote that stays open for longer is part of the text. Plain TSV has no quoting at all.
_MOST_LINES_IN_A_CELL, _MOST_LINES_BETWEEN_TABS = 2000, 30
_FORMULA = re.compile(r"\s*[=+@＝＋＠]|\s*[-－](?![\d.,]*\Z)|[\t\r]")


class Row(NamedTuple):
    line: int
    cells: list[str]
    """As they were saved, quotes and all."""
    ending: str
    mark: str = ""
    """A byte-order mark before it."""
    is_unclosed: bool = False


def value_of(cell: str) -> str:
    quoted = _QUOTED.fullmatch(cell) if '"' in cell else None
    return quoted[1].replace('""', '"') if quoted and quoted[2] else cell


def cell_for(value: str, separator: str, like: str = "") -> str:
    """It is quoted if it must be, or if the cell `like` is. An apostrophe keeps it from being a formula."""
    value = "'" + value if _FORMULA.match(value) else value
    has_quotes = value.lstrip().startswith('"') or ('"' in value and separator != "\t")
    if has_quotes or value_of(like) != like or any(each in value for each in (separator, "\r", "\n")):
        return '"' + value.replace('"', '""') + '"'
    return value


def _cells(text: str, separator: str, is_final: bool) -> list[str] | None:
    """Return None if a quote is still open, unless no more text will come."""
    if '"' not in text:
        return text.split(separator)
    cells, at = [], 0
    while at <= len(text):
        quoted = _QUOTED.match(text, at)
        if quoted and not (quoted[2] or is_final):
            return None
        if quoted and quoted[2] and text[quoted.end() : quoted.end() + 1] in ("", separator):
            end = quoted.end()
        else:
            end = found if (found := text.find(separator, at)) >= 0 else len(text)
        cells.append(text[at:end])
        at = end + 1
    return cells


def row_batches(batches: Iterable[Sequence[str]], separator: str) -> Iterator[list[Row]]:
    waiting: list[str] = []
    number = 1
    for lines, is_last in _with_an_end(batches):
        waiting += lines
        rows, used = [], 0
        while used < len(waiting) and (found := _row(waiting, used, separator, number + used, is_last)):
            rows.append(found[0])
            used += found[1]
        del waiting[:used]
        number += used
        yield rows


def _with_an_end(batches: Iterable[Sequence[str]]) -> Iterator[tuple[Sequence[str], bool]]:
    yield from ((lines, False) for lines in batches)
    yield (), True


def _row(
    lines: Sequence[str], first: int, separator: str, number: int, is_last: bool
) -> tuple[Row, int] | None:
    """Return a row and how many lines it takes, or None if more lines are needed to tell."""
    mark = BYTE_ORDER_MARK if lines[first].startswith(BYTE_ORDER_MARK) else ""
    most = _MOST_LINES_BETWEEN_TABS if separator == "\t" else _MOST_LINES_IN_A_CELL
    for last in range(first, min(first + most, len(lines))):
        if last == first or '"' in lines[last]:
            body, ending = without_ending("".join(lines[first : last + 1]).removeprefix(mark))
            if (cells := _cells(body, separator, False)) is not None:
                if last == first or not any(map(_has_a_bare_break, cells)):
                    return Row(number, cells, ending, mark), last + 1 - first
                break
    else:
        if not is_last and len(lines) < first + most:
            return None
    body, ending = without_ending(lines[first].removeprefix(mark))
    return Row(number, _cells(body, separator, True) or [], ending, mark, separator != "\t"), 1


def _has_a_bare_break(cell: str) -> bool:
    return value_of(cell) == cell and ("\n" in cell or "\r" in cell)


def find_separator(lines: Sequence[str], name: str) -> str:
    """Choose the separator that gives most rows the same number of cells, if that is more than one."""
    if lines and (hint := re.fullmatch(r'\ufeff?"?sep=(.)"?\s*', lines[0])):  # Excel's
        return hint[1]

    def fitness(separator: str) -> tuple[float, bool, int]:
        rows = [row for batch in row_batches([lines], separator) for row in batch if any(row.cells)]
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        width, count = widths.most_common(1)[0] if widths else (1, 0)
        has_enough = 4 * widths.total() >= len(rows) and bool(widths)
        return (count + widths.total()) * has_enough, separator == usual, width

    usual = "\t" if ".tsv" in name.lower() else ","
    scores = {separator: fitness(separator) for separator in _SEPARATORS}
    return (
        "\t"
        if scores["\t"][0] >= max(1, *(each[0] for each in scores.values()))
        else max(scores, key=scores.__getitem__)
    )
