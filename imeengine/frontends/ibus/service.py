"""The object that IBus calls: it passes events to the input method, and carries out the outcomes."""

import logging
from collections.abc import Sequence
from typing import Any

from imeengine.frontends.ibus import wire
from imeengine.frontends.desktop import keysyms as keys
from imeengine.frontends.ibus.display import LIVE_ITEM, MODE_ITEMS, Display, Emit
from imeengine.frontends.ibus.field import Field
from imeengine.ime.keys.commands import Command
from imeengine.ime.input_method import InputMethod
from imeengine.ime.keys.input_modes import InputMode
from imeengine.ime.states.shared import Outcome

_WINDOW_COMMANDS = {
    "PageUp": Command.PREVIOUS_PAGE,
    "PageDown": Command.NEXT_PAGE,
    "CursorUp": Command.PREVIOUS_CANDIDATE,
    "CursorDown": Command.NEXT_CANDIDATE,
}
_CHECKED = 1
_SUGGEST = "(suggest)"  # no D-Bus method can have this name
log = logging.getLogger(__name__)


class Service:
    """`notice` is shown at the first key that the input method takes."""

    def __init__(self, method: InputMethod, emit: Emit, notice: str = "") -> None:
        self._method = method
        self._emit = emit
        self._notice = notice
        self._display = Display(emit)
        self._field = Field()
        self._describe_field()

    def call(self, name: str, arguments: Sequence[Any] = ()) -> bool:
        """Take a method call or a property of the Engine interface. Return whether a key was handled."""
        try:
            return self._dispatch(name, arguments)
        except Exception as error:  # a dead engine would leave the whole desktop without Japanese
            if not self._field.is_private:
                log.exception("%s failed", name)
            shown = self._display.text
            self._method.reset()
            self._apply(Outcome(True, commit=shown, notice=f"imeengine failed: {type(error).__name__}"))
            return False

    def suggest(self) -> None:
        """Call this after each `call` has been answered."""
        self.call(_SUGGEST)

    def _dispatch(self, name: str, arguments: Sequence[Any]) -> bool:
        method = self._method
        event: list[Any] = [name, *arguments]
        match event:
            case "ProcessKeyEvent", keysym, _, state:
                return self._press(keysym, state)
            case ["FocusIn" | "Enable"]:
                self._display.show_menu(method.mode, method.live, afresh=True)
                self._emit("RequireSurroundingText", "", ())
            case ["FocusOut" | "Reset" | "Disable"]:
                self._interrupt()
            case "SetSurroundingText", text, cursor, anchor:
                self._field.set_text(wire.string_of(text), cursor, anchor, method.before, self._display.text)
                self._describe_field()
            case "SetCapabilities", capabilities:
                self._field.set_capabilities(capabilities)
                self._describe_field()
            case "ContentType", purpose, hints:
                self._field.set_content_type(purpose, hints)
                self._describe_field()
                if self._field.is_secret:
                    self._apply(method.run(Command.COMMIT))
            case "CandidateClicked", index, _, _:
                self._apply(method.select(index + 1))
            case "PropertyActivate", key, state if key in MODE_ITEMS and state == _CHECKED:
                self._apply(method.set_mode(MODE_ITEMS[key]))
            case "PropertyActivate", key, state if key == LIVE_ITEM and (state == _CHECKED) != method.live:
                self._apply(method.run(Command.TOGGLE_LIVE))
            case _ if name == _SUGGEST:
                self._display.suggest(method.suggestions)
            case _ if name in _WINDOW_COMMANDS:
                self._apply(method.run(_WINDOW_COMMANDS[name]))
        return False

    def _press(self, keysym: int, state: int) -> bool:
        if self._field.is_secret or keys.is_silent(keysym, state):
            return False
        method = self._method
        is_latin = method.mode is InputMode.LATIN
        key = keys.key_name(keysym, state, not is_latin)
        if key == "f5" and not (is_latin or self._display.text):  # it reloads a page, even from a field
            outcome = Outcome(False)
        elif key:
            outcome = method.press(key)
        elif keys.is_foreign_letter(keysym, state):
            outcome = method.run(Command.COMMIT)._replace(handled=False)
        else:
            outcome = Outcome(False)
        if outcome.handled and self._notice:
            outcome, self._notice = outcome._replace(notice=self._notice), ""
        self._apply(outcome)
        if not (outcome.handled or self._display.text):
            # The key may change the text. If the application says nothing more, its last word stands.
            method.follow(*self._field.before)
            if not self._field.gives_text and len(key) == 1:
                method.follow(key)
        return outcome.handled

    def _apply(self, outcome: Outcome) -> None:
        if outcome.erase:
            self._emit(
                "DeleteSurroundingText", "iu", (self._field.past_cursor - outcome.erase, outcome.erase)
            )
            self._field.past_cursor = 0
        if outcome.commit:
            self._display.take_down_preedit()
            self._emit("CommitText", "v", (wire.text(outcome.commit),))
        # With a key that passes, "Nothing to undo" would be news of the wrong program.
        self._display.show(self._method.preedit(), outcome.notice if outcome.handled else "")
        self._display.show_menu(self._method.mode, self._method.live)

    def _interrupt(self) -> None:
        """IBus has committed what was shown, in the field where it was typed. Only its lesson is left."""
        self._display.interrupted()
        self._method.run(Command.COMMIT)
        self._method.reset()
        self._describe_field()

    def _describe_field(self) -> None:
        self._method.enter_field(self._field.gives_text, self._field.is_private)
        self._method.follow(*self._field.before)
