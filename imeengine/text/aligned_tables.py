"""Tables for people to read, in which wide characters line up."""

import unicodedata
from collections.abc import Sequence

from imeengine.text.escaping import visible


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text
    )


def aligned(rows: Sequence[Sequence[str]], left: int = 1) -> list[str]:
    """Pad cells into columns: the first `left` to the left, and the rest, which are numbers, to the right."""
    cells = [[visible(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]

    def padded(index: int, cell: str) -> str:
        gap = " " * (widths[index] - _width(cell))
        return cell + gap if index < left else gap + cell

    return ["  ".join(padded(*item) for item in enumerate(row)).rstrip() for row in cells]


def markdown(rows: Sequence[Sequence[object]]) -> str:
    """Write a table whose first row is its header."""
    lines = ["| " + " | ".join(visible(str(cell)).replace("|", "\\|") for cell in row) + " |" for row in rows]
    return "\n".join([lines[0], "|" + "---|" * len(rows[0]), *lines[1:]])
