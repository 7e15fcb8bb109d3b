"""The prompt_toolkit application: keys in, screen out."""

import asyncio
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress

from prompt_toolkit.application import Application
from prompt_toolkit.data_structures import Point
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.layout import Layout, UIContent, UIControl, Window
from prompt_toolkit.output import create_output
from prompt_toolkit.styles import Style

from imeengine.engine.engine import Engine
from imeengine.frontends.terminal import screen
from imeengine.frontends.terminal.cells import beginning_within
from imeengine.ime.keys.input_modes import InputMode
from imeengine.ime.keys.keymap import CONVERTING, IDLE
from imeengine.ime.session import Session, method_of

_KEY_NAMES = {"c-i": "tab", "c-m": "enter", "c-h": "backspace", "c-@": "c-space"}
_MODES = {mode: mode.value for mode in InputMode} | {InputMode.LATIN: "A Latin", InputMode.OFF: "A off"}
# How long a lone Escape waits to see whether it begins another key's sequence.
_ESCAPE_SECONDS = 0.03
_TERMINAL = "CONOUT$" if sys.platform == "win32" else "/dev/tty"


class Terminal(UIControl):
    """`engines` are (name, engine); the session starts with the first. `notice` shows until a key.

    `before_key` may change the settings, and returns any notice.
    """

    def __init__(
        self,
        session: Session,
        engines: Sequence[tuple[str, Engine]],
        notice: str = "",
        before_key: Callable[[], str] = str,
    ) -> None:
        self._before_key = before_key
        self._notice = notice
        self._session = session
        self._engines = engines
        self._current = 0
        method_of(session).warm_up()
        self._shows_help = False
        self._shows_scores = False

    def is_focusable(self) -> bool:
        return True

    def create_content(self, width: int, height: int) -> UIContent:
        if self._shows_help:
            drawn = screen.draw_help(width, height)
        else:
            method = method_of(self._session)
            status = screen.Status(_MODES[method.mode], self._engines[self._current][0], method.live)
            scores = self._session.scores() if self._shows_scores else None
            view, preedit = self._session.view(), method_of(self._session).preedit()
            view = view._replace(reading=preedit.hint or view.reading)
            view = view._replace(message=view.message or self._notice)
            drawn = screen.draw(view, status, scores, width, height, self._session.suggestions())
        row, column = drawn.cursor
        # prompt_toolkit wants the cursor in characters, not in cells.
        index = len(beginning_within("".join(text for _, text in drawn.lines[row]), column))
        return UIContent(
            lambda number: [*drawn.lines[number], ("", " ")],  # the cursor needs a cell to be on
            len(drawn.lines),
            Point(index, row),
            # A block cursor would make the focused phrase look a character longer.
            show_cursor=not self._shows_help and self._session.view().mode != CONVERTING,
        )

    def _press(self, event: KeyPressEvent) -> None:
        pressed = event.key_sequence[0].key
        key = pressed.value if isinstance(pressed, Keys) else pressed
        self._notice = self._before_key()
        is_idle = self._session.view().mode == IDLE
        if key in ("c-c", "c-q", Keys.SIGINT.value) or (key == "c-d" and is_idle):
            self._finish(event.app)
        elif self._shows_help or key == "f1":
            self._shows_help = not self._shows_help
        elif key == "f2":
            self._shows_scores = not self._shows_scores
        elif key == "f3":
            self._current = (self._current + 1) % len(self._engines)
            self._session.use(self._engines[self._current][1])
        elif pressed == Keys.BracketedPaste:
            self._session.paste(event.data)
        else:
            self._session.press(_KEY_NAMES.get(key, key))

    @staticmethod
    def _finish(application: Application[None]) -> None:
        if application.is_running and not application.is_done:
            application.exit()

    def run(self) -> None:
        """Return when the user finishes, the terminal closes, or the process is asked to end."""
        keys = KeyBindings()
        for key in Keys:
            if key not in (Keys.CPRResponse, Keys.Vt100MouseEvent):
                keys.add(key, eager=True)(self._press)
        with ExitStack() as stack:
            # Standard output may be a file that is waiting for the text.
            display = next((stream for stream in (sys.stdout, sys.stderr) if stream.isatty()), None)
            application: Application[None] = Application(
                Layout(Window(self)),
                Style.from_dict(screen.STYLES),
                key_bindings=keys,
                full_screen=True,
                output=create_output(display or stack.enter_context(open(_TERMINAL, "w"))),
            )
            application.ttimeoutlen = _ESCAPE_SECONDS

            def end_on_signals() -> None:
                for name in ("SIGTERM", "SIGHUP"):
                    with suppress(AttributeError, NotImplementedError):
                        asyncio.get_running_loop().add_signal_handler(
                            getattr(signal, name), self._finish, application
                        )

            with suppress(EOFError, OSError):  # the terminal has gone
                application.run(pre_run=end_on_signals, set_exception_handler=False)
