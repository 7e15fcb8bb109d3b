"""The object that IBus calls: it passes events to the input method, and carries out the outcomes."""

from collections.abc import Callable, Sequence
from typing import Any

from imeengine.frontends.desktop.controller import Controller
from imeengine.frontends.ibus import wire
from imeengine.frontends.ibus.display import LIVE_ITEM, MODE_ITEMS, Display, Emit
from imeengine.ime.input_method import InputMethod
from imeengine.ime.keys.commands import Command
from imeengine.ime.view import Outcome
from imeengine.user.learning.privacy import Privacy

_WINDOW_COMMANDS = {
    "PageUp": Command.PREVIOUS_PAGE,
    "PageDown": Command.NEXT_PAGE,
    "CursorUp": Command.PREVIOUS_CANDIDATE,
    "CursorDown": Command.NEXT_CANDIDATE,
}
_CHECKED = 1
_DIGITS, _NUMBER, _PHONE, _PASSWORD, _PIN, _TERMINAL = 2, 3, 4, 8, 9, 10  # purposes
_PRIVATE, _HIDDEN_TEXT = 1 << 11, 1 << 12  # hints
_SURROUNDING_TEXT = 32  # a capability
_SUGGEST = "(suggest)"  # no D-Bus method can have this name


def _privacy(purpose: int, hints: int) -> Privacy:
    if hints & (_PRIVATE | _HIDDEN_TEXT):
        return Privacy.PRIVATE
    return Privacy.JAPANESE_ONLY if purpose in (_DIGITS, _NUMBER, _PHONE, _TERMINAL) else Privacy.ORDINARY


class Service:
    """`before_key` is as for a Controller."""

    def __init__(self, method: InputMethod, emit: Emit, before_key: Callable[[], str] = str) -> None:
        self._method = method
        self._emit = emit
        self._display = Display(emit)
        self._controller = Controller(method, self._carry_out, before_key)

    def call(self, name: str, arguments: Sequence[Any] = ()) -> bool:
        """Take a method call or a property of the Engine interface. Return whether a key was handled."""
        with self._controller.surviving(name):
            return self._dispatch(name, arguments)
        return False

    def suggest(self) -> None:
        """Call this after each `call` has been answered."""
        self.call(_SUGGEST)

    def _dispatch(self, name: str, arguments: Sequence[Any]) -> bool:
        method, controller = self._method, self._controller
        event: list[Any] = [name, *arguments]
        match event:
            case "ProcessKeyEvent", keysym, code, state:
                return controller.press_keysym(keysym, state, code)
            case ["FocusIn" | "Enable"]:
                controller.describe_field()  # another service may have had the input method meanwhile
                self._display.show_menu(method.mode, method.live, afresh=True)
                self._emit("RequireSurroundingText", "", ())
            case ["FocusOut" | "Reset" | "Disable"]:
                self._display.interrupted()
                controller.interrupted()
            case "SetSurroundingText", text, cursor, anchor:
                controller.take_text(wire.string_of(text), cursor, anchor)
            case "SetCapabilities", capabilities:
                controller.field.may_give_text = bool(capabilities & _SURROUNDING_TEXT)
                controller.describe_field()
            case "ContentType", purpose, hints:
                controller.set_privacy(_privacy(purpose, hints), purpose in (_PASSWORD, _PIN))
            case "CandidateClicked", index, _, _:
                controller.apply(method.select(index + 1))
            case "PropertyActivate", key, state if key in MODE_ITEMS and state == _CHECKED:
                controller.apply(method.set_mode(MODE_ITEMS[key]))
            case "PropertyActivate", key, state if key == LIVE_ITEM and (state == _CHECKED) != method.live:
                controller.apply(method.run(Command.TOGGLE_LIVE))
            case _ if name == _SUGGEST:
                self._display.suggest(method.suggestions)
            case _ if name in _WINDOW_COMMANDS:
                controller.apply(method.run(_WINDOW_COMMANDS[name]))
        return False

    def _carry_out(self, outcome: Outcome) -> None:
        if outcome.erase:
            self._emit("DeleteSurroundingText", "iu", (-outcome.erase, outcome.erase))
        if outcome.commit:
            self._display.take_down_preedit()
            self._emit("CommitText", "v", (wire.text(outcome.commit),))
        self._display.show(self._method.preedit(), outcome.notice)
        self._display.show_menu(self._method.mode, self._method.live)
