"""The committed text, with a cursor."""

import unicodedata

_JOINER = "\u200d"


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

    def insert_space(self) -> None:
        """Full width, as in MS-IME, except among Latin text."""
        self.before += " " if "!" <= self.before.rstrip(" ")[-1:] <= "~" else "\u3000"

    def insert_newline(self) -> None:
        self.before += "\n"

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
