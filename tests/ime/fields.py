"""Text fields that talk to the IBus service directly, with no daemon between."""

import re

from benchmarks.harness.text_field import TextField
from imeengine import View
from imeengine.engine.engine import model_of
from imeengine.frontends.ibus import wire
from imeengine.frontends.ibus.service import Service
from imeengine.frontends.settings import Settings
from imeengine.ime.input_method import InputMethod
from imeengine.ime.keys.keymap import DESKTOP_KEYMAP, IDLE
from imeengine.ime.options import Options
from imeengine.user.user_data import store_of


class LocalField(TextField):
    def __init__(self, engine, user=None, gives_text=True, keymap=DESKTOP_KEYMAP, **settings):
        super().__init__(gives_text)
        options = Options(keymap=keymap)
        if settings or isinstance(keymap, str):
            options = Settings(keymap=keymap if isinstance(keymap, str) else "", **settings).options(
                DESKTOP_KEYMAP
            )
        self.method = InputMethod(model_of(engine), user and store_of(user), options)
        self.service = Service(self.method, lambda name, _, arguments: self.receive(name, arguments))
        self.call("SetCapabilities", "u", self.capabilities)
        self.call("FocusIn")

    def call(self, name, signature="", *arguments):
        handled = self.service.call(name, arguments)
        self.service.suggest()
        return handled

    def type(self, keys):
        for key in keys.split():
            for single in [key[1:-1]] if key[0] == "<" else key:
                self.press(single)

    @property
    def footer(self):
        return wire.string_of(self.signals.get("UpdateAuxiliaryText", [wire.text("")])[0])

    @property
    def page(self):
        """The rows that the panel shows, and the one that it marks."""
        (_, (_, _, size, cursor, _, _, _, rows, _)), is_shown = self.signals["UpdateLookupTable"]
        first = cursor // size * size
        return [wire.string_of(row) for row in rows[first : first + size] if is_shown], cursor - first


class IBusTypist(LocalField):
    """Stands in for a Session. What it reports is checked against what the application was sent."""

    def press(self, key):
        """Scenarios are written with the terminal's keys. On a desktop, text is selected to reconvert it."""
        is_idle = self.method.preedit().state == IDLE
        if is_idle and key == "c-r":
            self.select(len(self.document.before.rpartition("\n")[2]))
        super().press({"c-z": "c-backspace", "c-r": "henkan"}.get(key, key) if is_idle else key)

    def view(self):
        preedit = self.method.preedit()
        assert self.preedit == preedit.text
        if preedit.candidates:
            rows, marked = self.page
            assert rows[marked].startswith(preedit.candidates[preedit.selected].text)
        message = "" if self.suggestions() or re.fullmatch(r"\d+/\d+", self.footer) else self.footer
        return View(preedit.state, self.document.before, self.document.after, *preedit[1:-1], message)

    def suggestions(self):
        return self.footer.split("\u3000")[1:] if self.footer.startswith("Tab") else []
