"""Lays out a session's view as lines of a given size."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from prompt_toolkit.utils import get_cwidth

from imeengine.frontends.terminal.cells import Fragment, Line, fit, shown, width_of, wrap
from imeengine.ime.converting.conversion_editor import PAGE_SIZE
from imeengine.ime.keys.keymap import COMPOSING, CONVERTING, IDLE
from imeengine.ime.view import View

STYLES = {
    "typing": "underline",
    "focus": "reverse",
    "window": "bg:ansiwhite ansiblack",
    "selected": "bg:ansiblue ansiwhite bold",
    "status": "reverse",
    "quiet": "ansibrightblack",
    "message": "ansiyellow bold",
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
_HELP = """\
Type romaji or kana. A capital letter starts a Latin word.

Space          convert; next candidate (Up: previous)
Enter          commit; new line
Esc            back to kana; again: discard
Left, Right    move between phrases
Shift-Left/Right, Ctrl-K/L   shrink, grow the phrase
1-9, PgUp/PgDn pick a candidate; turn the page
Ctrl-N         commit up to this phrase
Tab            predict the rest; again: the next guess
F5             Latin mode on/off
F6 F7 F8       ひらがな, カタカナ, half width
F9 F10         full-width, half-width Latin
Ctrl-Z         undo the last commit
Ctrl-R         reconvert the text before the cursor
Ctrl-W         forget what was learned of this phrase
F2 F3 F4       scores; next model; live conversion on/off
Ctrl-D, Ctrl-C finish, and write out the committed text

Any key closes this help."""
_LEAD = 12  # cells by which the suggestions start to the left of the cursor
Scores = Sequence[tuple[str, dict[str, float]]]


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
    text_width = max(get_cwidth(shown(choice.text)) for _, choice in page)
    labels = [f" {number} {fit(choice.text, text_width)} {choice.note}" for number, choice in page]
    box = min(width, max(get_cwidth(label) + 1 for label in (*labels, counter)))
    indent = ("", " " * max(0, min(column - 3, width - box)))
    rows = [
        [indent, ("class:selected" if first + index == view.selected else "class:window", fit(label, box))]
        for index, label in enumerate(labels)
    ]
    if height <= len(rows):  # too low for the page: show the part around the selection
        top = max(0, view.selected - first - height + 1)
        return rows[top : top + height]
    return [*rows, [indent, ("class:window", fit(counter.rjust(box), box))]]


def _panel(scores: Scores, width: int, height: int) -> list[Line]:
    if not scores:
        return [[("class:quiet", fit("Scores appear here as you type.", width))]][:height]
    names = list(scores[0][1])
    column = max(9, *(get_cwidth(name) + 1 for name in names))

    def row(title: str, cells: Sequence[str]) -> str:
        return fit(fit(title, 14) + "".join(cell.rjust(column) for cell in cells), width)

    body = [row(word or "(end)", [f"{table[name]:.2f}" for name in names]) for word, table in scores]
    total = row("total", [f"{sum(table[name] for _, table in scores):.2f}" for name in names])
    lines: list[Line] = [[("class:status", row("word", names))]]
    lines += [[("", text)] for text in (*body[max(0, len(body) + 2 - height) :], total)]
    return lines[:height]


def _hints(view: View, width: int) -> Line:
    line: Line = []
    for hint in _HINTS[view.mode]:
        if width_of(line) + get_cwidth(hint) <= width:
            line.append(("class:quiet", hint + "  "))
    return line


def _suggested(texts: Sequence[str], column: int, width: int) -> list[Line]:
    """One line, so that the text below does not jump as their number changes."""
    label = "Tab ▸ " + "  ".join(map(shown, texts))
    box = min(width, get_cwidth(label))
    return [[("", " " * max(0, min(column - _LEAD, width - box))), ("class:quiet", fit(label, box))]]


def draw(
    view: View, status: str, scores: Scores | None, width: int, height: int, suggestions: Sequence[str] = ()
) -> Screen:
    footer = [[("class:status", fit(f" {status}  {view.reading}", width))], _hints(view, width)]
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
    lines[row + 1 : row + 1] = window
    top = max(0, row + len(window) + 1 - room)
    body = lines[top : top + room]
    return Screen([*body, *([] for _ in range(room - len(body))), *footer], (row - top, column))


def draw_help(width: int, height: int) -> Screen:
    return Screen(wrap([("", _HELP)], width)[0][:height], (0, 0))
