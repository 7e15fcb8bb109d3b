"""`words.tsv`: the words that a model adds to the lexicon of the model that it extends."""

from pathlib import Path
from typing import NamedTuple

from imeengine.errors import ModelError
from imeengine.lexicon.grammar import NOUN

# The cost of a rare noun in Mozc's dictionary: 14 nats.
DEFAULT_COST = 7000
MAX_COST = 0xFFFF


class ListedWord(NamedTuple):
    reading: str
    surface: str
    part_of_speech: str = NOUN
    cost: int = DEFAULT_COST


def read_word_list(path: Path) -> list[ListedWord]:
    try:
        lines = path.read_text(encoding="utf-8-sig").split("\n")
    except (OSError, ValueError) as error:
        raise ModelError(f"{path}: cannot be read: {error}") from error
    words = []
    for number, line in enumerate(lines, 1):
        cells = line.split("\t")
        if len(cells) == 4 and all(cells) and cells[3].isdecimal() and float(cells[3]) <= MAX_COST:
            words.append(ListedWord(cells[0], cells[1], cells[2], int(cells[3])))
        elif line:
            raise ModelError(f"{path}:{number}: expected a reading, a word, a part of speech and a cost")
    return words
