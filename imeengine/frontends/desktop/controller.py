"""Runs the input method for a field of another program, of which it may know little."""

import logging
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from imeengine.frontends.desktop import keysyms
from imeengine.frontends.desktop.field import Field
from imeengine.ime.input_method import InputMethod
from imeengine.ime.keys.commands import Command
from imeengine.ime.keys.keymap import IDLE, KEYPAD
from imeengine.ime.view import Outcome
from imeengine.user.learning.privacy import Privacy

log = logging.getLogger(__name__)


class Controller:
    """`carry_out` erases, commits and draws. `before_key` may change the settings, and returns any notice."""

    def __init__(
        self, method: InputMethod, carry_out: Callable[[Outcome], object], before_key: Callable[[], str] = str
    ) -> None:
        self.method, self.field = method, Field()
        self._carry_out, self._before_key = carry_out, before_key
        self._shown = self._notice = ""
        self.describe_field()

    @contextmanager
    def surviving(self, event: str) -> Iterator[None]:
        """A dead engine would leave the whole desktop without Japanese. What was shown is committed."""
        try:
            yield
        except Exception as error:
            # An exception's message may quote what was typed, so only its type and place are logged.
            place = "".join(traceback.format_tb(error.__traceback__))
            log.error("%s failed with %s:\n%s", event, type(error).__name__, place)
            self.method.reset()
            self.apply(Outcome(True, commit=self._shown, notice=f"imeengine failed: {type(error).__name__}"))

    def press_keysym(self, keysym: int, modifiers: int, code: int = 0) -> bool:
        """Return whether the key was handled."""
        method = self.method
        if self.field.is_secret or keysyms.is_silent(keysym, modifiers):
            return False
        if key := keysyms.key_name(keysym, modifiers, not method.mode.is_latin):
            return self.press(keysyms.on_kana_layout(key, code) if method.options.input == "kana" else key)
        if keysyms.is_foreign_letter(keysym, modifiers):
            return self._after_key("", method.finish()._replace(handled=False))
        # Such as Shift-Insert, or Ctrl with a Cyrillic letter.
        return self._after_key(
            "", Outcome(self._is_busy and not keysyms.is_for_the_desktop(keysym, modifiers))
        )

    def press(self, key: str) -> bool:
        if self.field.is_secret:
            return False
        self._notice = self._before_key() or self._notice
        # F5 reloads a page, even from a field.
        is_reload = key in ("f5", "s-f5") and not (self.method.mode.is_latin or self._is_busy)
        return self._after_key(key, Outcome(False) if is_reload else self.method.press(key))

    @property
    def _is_busy(self) -> bool:
        return self.method.state != IDLE

    def _after_key(self, key: str, outcome: Outcome) -> bool:
        if outcome.handled and self._notice:
            outcome, self._notice = outcome._replace(notice=self._notice), ""
        self.apply(outcome)
        if not (outcome.handled or self._is_busy):
            # The key may select or change text. If the application says nothing more, its last word stands.
            self._start_afresh()
            if not self.field.gives_text and len(character := key.removeprefix(KEYPAD)) == 1:
                self.method.follow(character)
        return outcome.handled

    def apply(self, outcome: Outcome) -> None:
        if outcome.commit:
            self.field.is_at_our_commit = True
            self.method.enter_field(self.field.can_erase, self.field.privacy)
        self._shown = self.method.preedit().text
        # With a key that passes, "Nothing to undo" would be news of the wrong program.
        self._carry_out(outcome if outcome.handled else outcome._replace(notice=""))

    def take_text(self, text: str, cursor: int, anchor: int) -> None:
        method = self.method
        erased = self.field.erased_instead_of_selection(text, cursor) if method.replaced else ""
        self.field.set_text(text, cursor, anchor, method.before, self._shown)
        self.describe_field()
        if erased:  # so that is the text to reconvert, or else to put back
            method.reset()
            method.follow(method.before + erased, len(erased))
            outcome = method.run(Command.RECONVERT)
            self.apply(outcome if method.replaced else outcome._replace(commit=erased))

    def set_privacy(self, privacy: Privacy, is_secret: bool) -> None:
        self.field.set_privacy(privacy, is_secret)
        self.describe_field()
        if is_secret:
            self.apply(self.method.finish())

    def interrupted(self) -> None:
        """What was shown has been committed for us, where it was typed. Only its lesson is left."""
        self._shown = ""
        self.method.finish()
        self._start_afresh()

    def _start_afresh(self) -> None:
        self.field.is_at_our_commit = False
        self.method.reset()
        self.describe_field()

    def describe_field(self) -> None:
        self.method.enter_field(self.field.can_erase, self.field.privacy)
        self.method.follow(*self.field.before)
