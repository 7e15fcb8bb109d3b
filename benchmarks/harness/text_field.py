"""A text field as an application keeps one, typed into through IBus."""

from collections import deque
from collections.abc import Sequence
from typing import Any

from jeepney import DBusAddress, HeaderFields, MatchRule, Message, MessageType, Properties, new_method_call
from jeepney.io.blocking import DBusConnection

from imeengine.frontends.desktop import keysyms
from imeengine.frontends.ibus import wire
from imeengine.frontends.ibus.bus import DAEMON
from imeengine.ime.document import Document

_KEYSYMS = {name: keysym for keysym, name in keysyms.NAMES.items()}
_KEYPAD = 0xFF80
_MODIFIERS = {"c-": keysyms.CONTROL, "s-": keysyms.SHIFT, "a-": 8}
_PREEDIT_AND_FOCUS, _SURROUNDING_TEXT = 1 | 8, 32
_WINDOWS = 2 | 4  # the client draws the candidates and their footer, and so is sent them


def key_event(key: str) -> tuple[int, int, int]:
    """Return the keysym, key code and modifiers for one of the input method's names for a key."""
    state = keysyms.SHIFT if key.isupper() else 0
    while len(key) > 2 and key[:2] in _MODIFIERS:
        state, key = state | _MODIFIERS[key[:2]], key[2:]
    if key.startswith("kp-"):
        return _KEYPAD + ord(key[3:]), 0, state
    return _KEYSYMS.get(key) or ord(key) + (0 if key.isascii() else 0x1000000), 0, state


class TextField:
    """Subclasses carry the calls to the engine, and its signals to `receive`."""

    def __init__(self, gives_text: bool = True) -> None:
        self.document = Document()
        self.preedit = ""
        self.reports_selection = True
        self._selected = 0
        self.signals: dict[str, Sequence[Any]] = {}
        """The last arguments of each."""
        self.passed: list[str] = []
        self._gives_text = gives_text
        self.capabilities = _PREEDIT_AND_FOCUS | _WINDOWS | _SURROUNDING_TEXT * gives_text

    def call(self, name: str, signature: str = "", *arguments: Any) -> Any:
        raise NotImplementedError

    @property
    def text(self) -> str:
        return self.document.before + self.document.after

    def select(self, length: int) -> None:
        """Select as a mouse does: so many characters before the cursor, or after it if negative."""
        self._selected = length
        self.call("Reset")

    def receive(self, name: str, arguments: Sequence[Any]) -> None:
        self.signals[name] = arguments
        if name == "CommitText":
            document, selected, self._selected = self.document, self._selected, 0
            document.before = document.before[: len(document.before) - max(selected, 0)]
            document.after = document.after[max(-selected, 0) :]
            document.before += wire.string_of(arguments[0])
        elif name == "DeleteSurroundingText":
            start = len(self.document.before) + arguments[0]
            self.document.before, self.document.after = self.text[:start], self.text[start + arguments[1] :]
        elif name == "UpdatePreeditText":
            self.preedit = wire.string_of(arguments[0]) if arguments[2] else ""
        elif name == "HidePreeditText":
            self.preedit = ""

    def press(self, key: str) -> None:
        if self._gives_text:
            before = self.document.before[-500:]
            text = wire.text(before + self.document.after[:100])
            anchor = len(before) - self._selected * self.reports_selection
            self.call("SetSurroundingText", "vuu", text, len(before), anchor)
        if not self.call("ProcessKeyEvent", "uuu", *key_event(key)):
            self.passed.append(key)
            self.document.press(key.removeprefix("kp-"))


class BusField(TextField):
    """An input context of a real daemon."""

    def __init__(self, connection: DBusConnection, gives_text: bool = True) -> None:
        super().__init__(gives_text)
        self._connection = connection
        [path] = self._ask(new_method_call(DAEMON, "CreateInputContext", "s", ("field",)))
        self._context = DBusAddress(path, DAEMON.bus_name, "org.freedesktop.IBus.InputContext")
        self._inbox: deque[Message] = deque()
        connection.filter(MatchRule(type="signal", path=path), queue=self._inbox)
        self.call("SetCapabilities", "u", self.capabilities)

    def _ask(self, message: Message) -> Any:
        reply = self._connection.send_and_get_reply(message, timeout=30)
        if reply.header.message_type == MessageType.error:
            raise RuntimeError(reply.body)
        return reply.body

    def call(self, name: str, signature: str = "", *arguments: Any) -> Any:
        if name == "ContentType":
            reply = self._ask(Properties(self._context).set(name, "(uu)", arguments))
        else:
            reply = self._ask(new_method_call(self._context, name, signature or None, arguments))
        while self._inbox:
            signal = self._inbox.popleft()
            self.receive(signal.header.fields[HeaderFields.member], signal.body)
        return reply[0] if reply else None

    def choose_engine(self, name: str = "imeengine") -> None:
        self._ask(new_method_call(DAEMON, "SetGlobalEngine", "s", (name,)))
