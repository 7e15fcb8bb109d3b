"""Reads lexicons from plain tables."""

from pathlib import Path

from imeengine.errors import InputError
from imeengine.files.column_detection import Column
from imeengine.files.reader import read_all_lines
from imeengine.files.tables import parse_table
from imeengine.lexicon.parts_of_speech import HIDDEN, known
from imeengine.lexicon.word_list import DEFAULT_COST, MAX_COST, ListedWord, parse_cost
from imeengine.user.dictionary.dictionary import UserWord
from imeengine_tools.lexicon.source import Entry


def _number(cell: str, name: str, most: int) -> int:
    if (number := parse_cost(cell)) is None or number > most:
        raise InputError(f"the {name} must be a number from 0 to {most}, not {cell!r}")
    return number


def _parse(cells: list[str], classes: int) -> ListedWord | Entry:
    if len(cells) < 2:
        raise InputError("expected a reading, a word, and perhaps a part of speech and a cost")
    if len(cells) >= 5 and all(cell.isdecimal() for cell in cells[1:4]):
        word = UserWord(cells[0], cells[4]).checked()
        left, right = (_number(cell, "class", classes - 1) for cell in cells[1:3])
        return Entry(word.reading, word.surface, left, right, _number(cells[3], "cost", MAX_COST))
    reading, surface, label, cost = [*cells, "", ""][:4]
    if parse_cost(label) is not None and not cost:
        label, cost = "", label
    word = UserWord(reading, surface, label).checked()
    if word.part_of_speech == HIDDEN:
        raise InputError(f"{HIDDEN} hides a word, which only a user dictionary can do")
    return ListedWord(*word[:3], _number(cost, "cost", MAX_COST) if cost else DEFAULT_COST)


def read_lexicon_table(path: Path, classes: int, encoding: str | None = None) -> list[ListedWord | Entry]:
    """Rows are `reading word [part of speech] [cost]`, or Mozc's `reading left right cost word`."""
    words = []
    table = parse_table(read_all_lines(path, encoding), comments=("#",))
    for row in table.rows:
        cells = row.cells
        if table.others is not None:
            cells = [*cells[:2], table.cell(row, Column.LABEL, 2, known), table.cell(row, Column.COST, 3)]
        try:
            words.append(_parse(cells, classes))
        except InputError as error:
            raise InputError(f"{path}:{row.line}: {error}") from error
    if not words:
        raise InputError(f"{path}: holds no words")
    return words
