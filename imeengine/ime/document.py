"""The committed text, with a cursor."""

import unicodedata

from imeengine.text.escaping import has_controls

_JOINER = "\u200d"
_TEXTS = {"space": " ", "s-space": " ", "enter": "\n", "c-m": "\n", "c-j": "\n"}


def _attaches(character: str) -> bool:
    """Whether it belongs to the character before: a mark, a variation selector or a skin tone."""
    return (
        unicodedata.category(character) in ("Mn", "Me") or character == _JOINER or "🏻" <= character <= "🏿"
    )


class Document:
    def __init__(self) -> None:
        self.before = ""
        self.after = ""

    def _width_left(self) -> int:
        count = min(1, len(self.before))
        while count < len(self.before) and (
            _attaches(self.before[-count]) or self.before[-count - 1] == _JOINER
        ):
            count += 1
        return count

    def _width_right(self) -> int:
        count = min(1, len(self.after))
        while count < len(self.after) and (_attaches(self.after[count]) or self.after[count - 1] == _JOINER):
            count += 1
        return count

    def _move_to(self, position: int) -> None:
        text = self.before + self.after
        self.before, self.after = text[:position], text[position:]

    def _column(self) -> int:
        return len(self.before.rpartition("\n")[2])

    def press(self, key: str) -> None:
        """Take a key that the input method has left alone, as an application would."""
        if edit := _EDITS.get(key):
            edit(self)
        elif text := _TEXTS.get(key, key if len(key) == 1 and not has_controls(key) else ""):
            self.before += text

    def erase_left(self) -> None:
        self.before = self.before[: len(self.before) - self._width_left()]

    def erase_right(self) -> None:
        self.after = self.after[self._width_right() :]

    def text_left(self) -> None:
        self._move_to(len(self.before) - self._width_left())

    def text_right(self) -> None:
        self._move_to(len(self.before) + self._width_right())

    def line_start(self) -> None:
        self._move_to(len(self.before) - self._column())

    def line_end(self) -> None:
        self._move_to(len(self.before) + len(self.after.partition("\n")[0]))

    def text_up(self) -> None:
        if "\n" in self.before:
            column = self._column()
            self.line_start()
            self._move_to(len(self.before) - 1)
            self._move_to(len(self.before) - max(0, self._column() - column))

    def text_down(self) -> None:
        if "\n" in self.after:
            column = self._column()
            self.line_end()
            self._move_to(len(self.before) + 1 + min(column, len(self.after[1:].partition("\n")[0])))


_EDITS = {
    **dict.fromkeys(("backspace", "c-h"), Document.erase_left),
    "delete": Document.erase_right,
    "left": Document.text_left,
    "right": Document.text_right,
    "up": Document.text_up,
    "down": Document.text_down,
    **dict.fromkeys(("home", "c-a"), Document.line_start),
    **dict.fromkeys(("end", "c-e"), Document.line_end),
}
