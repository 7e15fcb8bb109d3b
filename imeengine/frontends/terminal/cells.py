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
    if (spare := width - cells_of(text)) >= 0:
        return text + " " * spare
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
        while text:
            is_break = text[0] == "\n"
            cells = 1 if is_break else _cells_of_one(text[0])
            if column and column + cells > width and (not is_break or waiting):
                lines.append([])
                column = 0
            while waiting:
                markers[waiting.pop()] = len(lines) - 1, column
            run = beginning_within(text[:width].partition("\n")[0], width - column) or text[0]
            text = text[len(run) :]
            if is_break:
                lines.append([])
                column = 0
            else:
                lines[-1].append((style, run))
                column += cells_of(run)
    if column >= width:
        lines.append([])
        column = 0
    return lines, markers | dict.fromkeys(waiting, (len(lines) - 1, column))
