"""Styled text measured in terminal cells, where a kana takes two."""

from collections.abc import Iterable

from prompt_toolkit.utils import get_cwidth

from imeengine.text.escaping import visible

Fragment = tuple[str, str]
"""A style and its text."""
Line = list[Fragment]


def shown(text: str) -> str:
    """Return text that cannot act on the terminal."""
    return visible(text.replace("\t", "    "), keep="\n")


def width_of(line: Iterable[Fragment]) -> int:
    return sum(get_cwidth(text) for _, text in line)


def fit(text: str, width: int) -> str:
    """Pad or cut text to exactly `width` cells."""
    text = visible(text)
    if get_cwidth(text) > width:
        text = text[: max(width, 0)]
        while text and get_cwidth(text) >= width:
            text = text[:-1]
        text += "…" if width > 0 else ""
    return text + " " * (width - get_cwidth(text))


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
            cells = 1 if character == "\n" else get_cwidth(character)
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
