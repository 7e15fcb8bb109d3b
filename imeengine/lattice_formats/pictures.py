"""Formats to look at: Graphviz's DOT, and SVG. Each word appears once, with its total posterior."""

from collections import Counter
from collections.abc import Iterator
from html import escape
from itertools import count
from typing import NamedTuple
from unicodedata import east_asian_width

from imeengine.engine.lattices import Arc, best_path
from imeengine.text.escaping import visible

_BEST, _OTHER, _FAINT = "#1a5fb4", "#5e5c64", "#77767b"
# In pixels.
_FONT, _SMALL_FONT = 17, 11
_NARROWEST_COLUMN, _ROW, _GAP, _BORDER = 38, 48, 3, 12


class _Box(NamedTuple):
    start: int
    end: int
    label: str
    posterior: float
    is_best: bool

    @property
    def percent(self) -> str:
        return f"{self.posterior:.0%}" if self.posterior >= 0.01 else "<1%"

    @property
    def colour(self) -> str:
        return _BEST if self.is_best else _OTHER


def _shown(text: str) -> str:
    """XML allows neither controls nor the last two code points of the first plane."""
    return visible(text).replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")


def _boxes(arcs: list[Arc]) -> list[_Box]:
    """The best path comes first, and then the likelier words."""
    posteriors = Counter[tuple[int, int, str]]()
    for arc in arcs:
        posteriors.update({(arc.start, arc.end, arc.word.surface): arc.posterior})
    best = {(arc.start, arc.end, arc.word.surface) for arc in best_path(arcs)}
    boxes = [_Box(*key[:2], _shown(key[2]), posterior, key in best) for key, posterior in posteriors.items()]
    return sorted(boxes, key=lambda box: (not box.is_best, -box.posterior))


def as_dot(reading: str, arcs: list[Arc]) -> Iterator[str]:
    """A node is a place in the reading."""
    yield "digraph lattice {"
    yield "  rankdir=LR; node [shape=circle, width=0.3, fixedsize=true, fontsize=10];"
    for box in _boxes(arcs):
        label = box.label.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        style = f'color="{box.colour}", fontcolor="{box.colour}", penwidth={0.5 + 2.5 * box.posterior:.1f}'
        style += f", weight={1 + 9 * box.is_best}"
        yield f'  {box.start} -> {box.end} [label="{label}\\n{box.percent}", {style}];'
    yield "}"


def as_svg(reading: str, arcs: list[Arc]) -> Iterator[str]:
    """The reading runs along the top. Under its kana stand their words, the best path first."""
    boxes = _boxes(arcs)
    rows = _rows(boxes)
    widths = [float(_NARROWEST_COLUMN)] * len(reading)
    for box in boxes:
        needed = (_width(box.label) + 4 * _GAP) / (box.end - box.start)
        widths[box.start : box.end] = [max(width, needed) for width in widths[box.start : box.end]]
    lefts = [float(_BORDER)]
    for width in widths:
        lefts.append(lefts[-1] + width)
    height = (max(rows, default=0) + 1.7) * _ROW + 2 * _BORDER
    size = f'width="{lefts[-1] + _BORDER:.0f}" height="{height:.0f}"'
    yield f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" text-anchor="middle">'
    yield f'<rect {size} fill="white"/>'
    for place, character in enumerate(reading):
        yield _text((lefts[place] + lefts[place + 1]) / 2, _BORDER + _FONT, _FONT, _FAINT, _shown(character))
    for box, row in zip(boxes, rows, strict=True):
        left, right, top = lefts[box.start] + _GAP, lefts[box.end] - _GAP, _BORDER + (row + 0.7) * _ROW
        yield (
            f'<rect x="{left:.0f}" y="{top:.0f}" width="{right - left:.0f}" height="{_ROW - 2 * _GAP}" '
            f'rx="6" stroke="{box.colour}" fill="{box.colour}" '
            f'fill-opacity="{0.02 + 0.25 * box.posterior:.2f}"/>'
        )
        yield _text((left + right) / 2, top + _FONT + _GAP, _FONT, "black", box.label)
        yield _text((left + right) / 2, top + _ROW - 4 * _GAP, _SMALL_FONT, box.colour, box.percent)
    yield "</svg>"


def _rows(boxes: list[_Box]) -> list[int]:
    """Put each box in the highest row that has room for it."""
    taken: set[tuple[int, int]] = set()
    rows = []
    for box in boxes:
        places = range(box.start, box.end)
        rows.append(next(row for row in count() if all((row, place) not in taken for place in places)))
        taken.update((rows[-1], place) for place in places)
    return rows


def _width(text: str) -> float:
    return _FONT * sum(0.65 if east_asian_width(character) in ("Na", "H") else 1 for character in text)


def _text(x: float, y: float, size: int, colour: str, text: str) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" font-size="{size}" fill="{colour}">{escape(text)}</text>'
