"""Styled text measured in terminal cells, where a kana takes two."""

from bisect import bisect_right
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate

from prompt_toolkit.utils import get_cwidth

from imeengine.text.escaping import visible

Fragment = tuple[str, str]
"""A style and its text."""
Line = list[Fragment]


_cells_of_one = lru_cache(maxsize=8192)(get_cwidth)


def cells_of(text: str) -> int:
    """get_cwidth is slow on a text that it has not seen, and at every key the text is new."""
    return sum(map(_cells_of_one, text))


def shown(text: str) -> str:
    """Return text that cannot act on the terminal."""
    return visible(text.replace("\t", "    "), keep="\n")


def width_of(line: Iterable[Fragment]) -> int:
    return sum(cells_of(text) for _, text in line)


def beginning_within(text: str, width: int) -> str:
    return text[: bisect_right(list(accumulate(map(_cells_of_one, text))), width)]


def fit(text: str, width: int) -> str:
    """Pad or cut text to exactly `width` cells."""
    text = visible(text)
    if cells_of(text) > width:
        text = beginning_within(text, width - 1) + "…" * (width > 0)
    return text + " " * (width - cells_of(text))


def wrap(fragments: Iterable[Fragment], width: int) -> tuple[list[Line], dict[str, tuple[int, int]]]:
    """Break text into lines. A fragment with no text is a marker: its (row, column) is returned too."""
    lines: list[Line] = [[]]
    markers = {}
    column = 0
    waiting: list[str] = []
    for style, text in fragments:
        if not text:
            waiting.append(style)
        for character in text:
            cells = 1 if character == "\n" else _cells_of_one(character)
            if column and column + cells > width and (character != "\n" or waiting):
                lines.append([])
                column = 0
            while waiting:
                markers[waiting.pop()] = len(lines) - 1, column
            if character == "\n":
                lines.append([])
                column = 0
            else:
                lines[-1].append((style, character))
                column += cells
    if column >= width:
        lines.append([])
        column = 0
    return lines, markers | dict.fromkeys(waiting, (len(lines) - 1, column))
