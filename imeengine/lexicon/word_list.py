"""`words.tsv`: the words that a model adds to the lexicon of the model that it extends."""

import re
from pathlib import Path
from typing import NamedTuple

from imeengine.errors import InputError, ModelError
from imeengine.files.reader import read_all_lines
from imeengine.lexicon.grammar import NOUN
from imeengine.lexicon.parts_of_speech import known
from imeengine.text import kana
from imeengine.text.escaping import visible

# The cost of a rare noun in Mozc's dictionary: 14 nats.
DEFAULT_COST = 7000
MAX_COST = 0xFFFF


class ListedWord(NamedTuple):
    reading: str
    surface: str
    part_of_speech: str = NOUN
    cost: int = DEFAULT_COST


def parse_cost(cell: str) -> int | None:
    """A spreadsheet may write 5000 as 5000.0 or 5,000."""
    is_number = re.fullmatch(r"\d{1,5}(\.\d*)?", cell := cell.strip().replace(",", ""))
    return round(float(cell)) if is_number and float(cell) <= MAX_COST else None


def read_word_list(path: Path) -> list[ListedWord]:
    """It may have been written by hand, so readings and labels are taken in any of their forms."""
    try:
        lines = read_all_lines(path)
    except InputError as error:
        raise ModelError(str(error)) from error
    words, unknown = [], []
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        reading, surface, label, cell, *more = [*line.rstrip("\t").split("\t"), "", "", ""]
        if not (reading and surface) or any(more) or (cost := parse_cost(cell or str(DEFAULT_COST))) is None:
            raise ModelError(f"{path}:{number}: expected a reading, a word, a part of speech and a cost")
        if label and not known(label):
            unknown.append(f"{path}:{number}: unknown part of speech {label!r}, taken as {NOUN}")
        words.append(ListedWord(kana.reading_key(reading), surface, known(label) or NOUN, cost))
    if unknown:
        import logging

        logging.getLogger("imeengine").warning("%s", visible(unknown[0]))
    return words
