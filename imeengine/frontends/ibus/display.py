"""Draws the input method: the preedit in the application, and the window and the menu in the panel."""

from collections.abc import Callable, Sequence
from typing import Any

from imeengine.frontends.ibus import wire
from imeengine.ime.converting.conversion_editor import PAGE_SIZE
from imeengine.ime.keys.input_modes import InputMode
from imeengine.ime.keys.keymap import COMPOSING, CONVERTING, IDLE
from imeengine.ime.view import Choice, Preedit
from imeengine.text.escaping import visible

Emit = Callable[[str, str, tuple[Any, ...]], None]
"""Sends a signal, given its name, its signature and its arguments."""
LIVE_ITEM = "Live"
MODE_ITEMS = {f"InputMode.{mode.name.title()}": mode for mode in InputMode}
# RGB. Since 1.5.33 libibus turns a preedit's colours into hints. It knows only this background, and for any
# other it writes a warning to the system log, with the whole preedit in it.
_FOCUS_TEXT, _FOCUS_GROUND = 0x000000, 0xC8C8F0
_NOTE = 0x888888
# With this, IBus itself commits the preedit on a click, a loss of focus or a change of engine.
_COMMIT_WHEN_INTERRUPTED = 1


class Display:
    """Sends only what has changed."""

    def __init__(self, emit: Emit) -> None:
        self._emit = emit
        self._shown = Preedit(IDLE)
        self._footer = ""
        self._has_room = False
        self._menu: tuple[InputMode, bool] | None = None

    def show(self, preedit: Preedit, notice: str = "") -> None:
        shown, self._shown = self._shown, preedit
        if _in_field(preedit) != _in_field(shown):
            self._emit("UpdatePreeditText", "vubu", _preedit(preedit))
        if (preedit.candidates, preedit.selected) != (shown.candidates, shown.selected):
            self._emit("UpdateLookupTable", "vb", (_window(preedit), bool(preedit.candidates)))
        counter = f"{preedit.selected + 1}/{len(preedit.candidates)}" if preedit.candidates else ""
        footer = notice or preedit.hint or counter
        self._has_room = not footer and preedit.state == COMPOSING
        if not self._has_room:  # or else `suggest` follows, and hiding the line until then would flicker
            self._show_footer(footer)

    def suggest(self, suggestions: Callable[[], Sequence[str]]) -> None:
        """A line is easier to ignore than a window, and has no numbers that would promise a digit's pick."""
        if self._has_room:
            self._has_room, texts = False, suggestions()
            self._show_footer("\u3000".join(["Tab ▸", *texts]) if texts else "")

    def _show_footer(self, footer: str) -> None:
        if footer != self._footer:
            self._footer = footer
            self._emit("UpdateAuxiliaryText", "vb", (wire.text(visible(footer)), bool(footer)))

    def take_down_preedit(self) -> None:
        """Do this before a commit, or an interruption just after it would commit the same text again."""
        self.show(self._shown._replace(segments=(), cursor=0, focus=0, state=IDLE), self._footer)

    def interrupted(self) -> None:
        """IBus has taken the preedit. To send an empty one now might wipe that of another field."""
        self._shown = self._shown._replace(segments=(), cursor=0, focus=0, state=IDLE)
        self.show(Preedit(IDLE))

    def show_menu(self, mode: InputMode, live: bool, afresh: bool = False) -> None:
        if not afresh and self._menu in (None, (mode, live)):
            return
        self._menu = mode, live
        modes = [
            wire.menu_item(key, wire.RADIO, each.label, each is mode, each.value)
            for key, each in MODE_ITEMS.items()
        ]
        items = [
            wire.menu_item("InputMode", wire.MENU, f"Input mode ({mode.value})", False, mode.value, modes),
            wire.menu_item(LIVE_ITEM, wire.TOGGLE, "Live conversion", live),
        ]
        if afresh:
            self._emit("RegisterProperties", "v", (wire.menu_items(items),))
        for item in [] if afresh else modes + items:
            self._emit("UpdateProperty", "v", (item,))


def _in_field(preedit: Preedit) -> tuple[object, ...]:
    return preedit.state, preedit.segments, preedit.focus, preedit.cursor


def _preedit(preedit: Preedit) -> tuple[Any, ...]:
    cursor, length = preedit.cursor, len(preedit.text)
    attributes = [(wire.UNDERLINE, wire.SINGLE, 0, length)] if length else []
    if preedit.state == CONVERTING:
        # The panel puts the window at the cursor.
        end, cursor = cursor, cursor - len(preedit.segments[preedit.focus])
        marks = (
            (wire.UNDERLINE, wire.DOUBLE),
            (wire.FOREGROUND, _FOCUS_TEXT),
            (wire.BACKGROUND, _FOCUS_GROUND),
        )
        attributes += [(*mark, cursor, end) for mark in marks]
    return wire.text(preedit.text, attributes), cursor, bool(length), _COMMIT_WHEN_INTERRUPTED


def _row(choice: Choice, is_selected: bool) -> wire.Variant:
    text = visible(choice.text)
    if not choice.note:
        return wire.text(text)
    row = f"{text}\u3000{visible(choice.note)}"
    # Grey would be unreadable on the colour that a panel gives to the selected row.
    return wire.text(row, [] if is_selected else [(wire.FOREGROUND, _NOTE, len(text), len(row))])


def _window(preedit: Preedit) -> wire.Variant:
    """A long list is slow to send. Two pages are enough for a panel to show its arrows."""
    pages = -(-len(preedit.candidates) // PAGE_SIZE)
    first = max(0, min(preedit.selected // PAGE_SIZE, pages - 2)) * PAGE_SIZE
    listed = enumerate(preedit.candidates[first : first + 2 * PAGE_SIZE], first)
    rows = [_row(choice, index == preedit.selected) for index, choice in listed]
    return wire.lookup_table(rows, preedit.selected - first if rows else 0, PAGE_SIZE)
