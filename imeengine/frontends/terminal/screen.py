"""Lays out a session's view as lines of a given size."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from imeengine.frontends.terminal.cells import (
    Fragment,
    Line,
    beginning_within,
    cells_of,
    fit,
    shown,
    width_of,
    wrap,
)
from imeengine.ime.converting.conversion_editor import PAGE_SIZE
from imeengine.ime.keys.keymap import ADDING, COMPOSING, CONVERTING, IDLE
from imeengine.ime.view import View

# Fixed colours come in pairs, so that they read on a dark terminal and on a light one.
STYLES = {
    "typing": "underline",
    "focus": "reverse",
    "window": "bg:#e4e4e4 #1c1c1c",
    "window-note": "bg:#e4e4e4 #585858",
    "chosen": "bg:#005faf #ffffff bold",
    "chosen-note": "bg:#005faf #ffffff",
    "mode": "bg:#005faf #ffffff bold",
    "status": "bg:#444444 #eeeeee",
    "key": "bold",
    "quiet": "#808080",
    "message": "bg:#ffd75f #1c1c1c",
}
_HINTS = {
    IDLE: (
        "F1 help",
        "Ctrl-D finish",
        "F5 Latin",
        "Ctrl-Z undo",
        "Ctrl-R reconvert",
        "F2 scores",
        "F3 model",
        "F4 live",
    ),
    ADDING: (),
    COMPOSING: ("F1 help", "Space convert", "Enter commit", "Tab complete", "Esc cancel", "F7 カタカナ"),
    CONVERTING: (
        "F1 help",
        "Space next",
        "Enter commit",
        "←→ phrase",
        "Shift-←→ resize",
        "1-9 pick",
        "Esc back",
    ),
}
_HELP = (
    ("Space", "convert; next candidate (Up: previous)"),
    ("Enter", "commit; new line"),
    ("Esc", "back to kana; again: discard"),
    ("Left, Right", "move between phrases"),
    ("Shift-Left/Right", "shrink, grow the phrase (also Ctrl-K/L)"),
    ("1-9, PgUp/PgDn", "pick a candidate; turn the page"),
    ("Ctrl-N", "commit up to this phrase"),
    ("Tab", "predict the rest; again: the next guess"),
    ("Ctrl-Space", "a space inside what you are typing"),
    ("F5", "Latin mode on/off"),
    ("F6 F7 F8", "ひらがな, カタカナ, half width"),
    ("F9 F10", "full-width, half-width Latin"),
    ("Ctrl-Z", "undo the last commit"),
    ("Ctrl-R", "reconvert the text before the cursor"),
    ("Ctrl-F7", "add the last word to your dictionary"),
    ("Ctrl-W", "forget what was learned of this phrase"),
    ("F2 F3 F4", "scores; next model; live conversion on/off"),
    ("Ctrl-D, Ctrl-C", "finish, and write out the committed text"),
)
_WELCOME = "Type in romaji: nihongo gives 日本語."
_LEAD = 12  # cells by which the suggestions start to the left of the cursor
Scores = Sequence[tuple[str, dict[str, float]]]


class Status(NamedTuple):
    mode: str = ""
    model: str = ""
    is_live: bool = False


class Screen(NamedTuple):
    lines: list[Line]
    cursor: tuple[int, int]
    """Row and column."""


def _text(view: View, most: int) -> Iterator[Fragment]:
    """Only whole lines near the cursor are laid out, so that a long document costs nothing."""
    start = view.before.rfind("\n", 0, max(0, len(view.before) - most)) + 1
    if before := shown(view.before[max(start, len(view.before) - 4 * most) :]):
        yield "", before
    typed = "".join(view.segments)
    if view.mode == CONVERTING:
        for index, segment in enumerate(view.segments):
            if index == view.focus:
                yield from [("anchor", ""), ("class:focus", shown(segment)), ("cursor", "")]
            else:
                yield "class:typing", shown(segment)
    else:
        yield "class:typing", shown(typed[: view.cursor])
        yield "cursor", ""
        yield "class:typing", shown(typed[view.cursor :])
    yield "", shown(view.after[:most])


def _window(view: View, column: int, width: int, height: int) -> list[Line]:
    first = view.selected // PAGE_SIZE * PAGE_SIZE
    page = list(enumerate(view.candidates[first : first + PAGE_SIZE], 1))
    counter = f"{view.selected + 1}/{len(view.candidates)} "
    text_width = max(cells_of(shown(choice.text)) for _, choice in page)
    texts = [f" {number} {fit(choice.text, text_width)} " for number, choice in page]
    notes = [f" {shown(choice.note)} " if choice.note else "" for _, choice in page]
    box = min(width, max(cells_of(texts[0]) + max(map(cells_of, notes)), cells_of(counter) + 1))
    left = min(box, cells_of(texts[0]))
    indent = ("", " " * max(0, min(column - 3, width - box)))
    rows: list[Line] = []
    for index, (text, note) in enumerate(zip(texts, notes, strict=True)):
        style = "class:chosen" if first + index == view.selected else "class:window"
        rows.append([indent, (style, fit(text, left)), (f"{style}-note", fit(note, box - left))])
    if height <= len(rows):  # too low for the page: show the part around the selection
        top = max(0, view.selected - first - height + 1)
        return rows[top : top + height]
    return [*rows, [indent, ("class:window-note", fit(counter.rjust(box), box))]]


def _panel(scores: Scores, width: int, height: int) -> list[Line]:
    if not scores:
        return [[("class:quiet", fit("Scores appear here as you type.", width))]][:height]
    names = list(scores[0][1])
    column = max(9, *(cells_of(name) + 1 for name in names))

    def row(title: str, cells: Sequence[str]) -> str:
        return fit(fit(title, 14) + "".join(cell.rjust(column) for cell in cells), width)

    body = [row(word or "(end)", [f"{table[name]:.2f}" for name in names]) for word, table in scores]
    total = row("total", [f"{sum(table[name] for _, table in scores):.2f}" for name in names])
    lines: list[Line] = [[("class:status", row("word", names))]]
    lines += [[("", text)] for text in (*body[max(0, len(body) + 2 - height) :], total)]
    return lines[:height]


@lru_cache(maxsize=16)
def _hints(mode: str, width: int) -> Line:
    line: Line = []
    for hint in _HINTS[mode]:
        if width_of(line) + cells_of(hint) <= width:
            key, _, meaning = hint.partition(" ")
            line += [("class:key", key), ("class:quiet", f" {meaning}  ")]
    return line


def _suggested(texts: Sequence[str], column: int, width: int) -> list[Line]:
    """One line, so that the text below does not jump as their number changes."""
    label = "Tab ▸ " + "  ".join(map(shown, texts))
    box = min(width, cells_of(label))
    return [[("", " " * max(0, min(column - _LEAD, width - box))), ("class:quiet", fit(label, box))]]


def _status_line(status: Status, reading: str, width: int) -> Line:
    """A reading that is too long loses its beginning, since its end is what is being typed."""
    mode = fit(f" {status.mode} ", min(width, cells_of(status.mode) + 2))
    room = width - cells_of(mode)
    model = f" {shown(status.model)}{'  live' * status.is_live} "
    spare = room - 1 - cells_of(reading)
    model = model if cells_of(model) <= spare else ""
    if spare < 0:
        reading = "…" + beginning_within(reading[::-1], room - 2)[::-1]
    return [("class:mode", mode), ("class:status", fit(f" {reading}", room - cells_of(model)) + model)]


def draw(
    view: View,
    status: Status,
    scores: Scores | None,
    width: int,
    height: int,
    suggestions: Sequence[str] = (),
) -> Screen:
    footer = [_status_line(status, shown(view.reading[-width:]), width), _hints(view.mode, width).copy()]
    if view.message:
        footer[1:] = wrap([("class:message", shown(view.message))], width)[0][:3]
    footer = footer[: max(0, height - 2)]
    if scores is not None:
        footer[:0] = _panel(scores, width, max(0, (height - len(footer)) // 2 - 1))
    room = height - len(footer)
    lines, markers = wrap(_text(view, width * height), width)
    row, column = markers["cursor"]
    window: list[Line] = []
    if view.candidates:
        anchor_row, anchor_column = markers["anchor"]
        window = _window(view, anchor_column if anchor_row == row else 0, width, room - 1)
    elif suggestions and room > 1:
        window = _suggested(suggestions, column, width)
    elif view.mode == IDLE and not (view.before or view.after) and room > 2:
        window = [[], [("class:quiet", fit(_WELCOME, width))]]
    lines[row + 1 : row + 1] = window
    top = max(0, row + len(window) + 1 - room)
    body = lines[top : top + room]
    return Screen([*body, *([] for _ in range(room - len(body))), *footer], (row - top, column))


def draw_help(width: int, height: int) -> Screen:
    column = 2 + max(cells_of(keys) for keys, _ in _HELP)
    fragments = [("", "A capital starts a Latin word.  "), ("class:quiet", "Any key closes this help.\n\n")]
    for keys, meaning in _HELP:
        fragments += [("class:key", fit(keys, column)), ("", f"{meaning}\n")]
    fragments.append(("class:quiet", "\nTo change keys, signs or widths, run `imeengine settings`."))
    return Screen(wrap(fragments, width)[0][:height], (0, 0))
