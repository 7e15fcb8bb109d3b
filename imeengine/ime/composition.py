"""The text being typed, before conversion: kana, the keys behind them, and a cursor."""

from imeengine import limits
from imeengine.errors import InputError
from imeengine.text import kana, romaji
from imeengine.text.romaji import Piece

_VOICING_MARKS = "\u3099\u309a゛゜ﾞﾟ"


class Composition:
    def __init__(self) -> None:
        self._letters: list[Piece] = []  # one character each; the first of several holds their keys
        self._cursor = 0
        self._pending = ""
        self._capitals = 0
        self._latin = False

    def __bool__(self) -> bool:
        return bool(self._letters or self._pending)

    @property
    def reading(self) -> str:
        return "".join(letter.text for letter in self._letters)

    @property
    def pending(self) -> str:
        """Keys that are not kana yet."""
        return self._pending

    @property
    def typed(self) -> str:
        """The reading, with the pending keys at the cursor."""
        reading = self.reading
        return reading[: self._cursor] + self._pending + reading[self._cursor :]

    @property
    def cursor(self) -> int:
        return self._cursor

    def keys(self, start: int, end: int) -> str:
        return "".join(letter.keys for letter in self._letters[start:end])

    def type(self, key: str) -> None:
        """Take one typed character: romaji, or anything else as it is."""
        self._check_room(1)
        if key.isascii() and key.isupper():
            self.settle()
            self._latin, self._capitals = True, self._capitals + 1
        else:
            self._latin = self._latin and romaji.stays_latin(key, self._capitals)
            self._capitals = 0
        if self._latin or not key.isascii():
            self.insert(key)
            return
        before = self._letters[self._cursor - 1].text if self._cursor else ""
        pieces, self._pending = romaji.STANDARD.feed(self._pending, key, before)
        self._add(pieces)

    def insert(self, text: str) -> None:
        """Insert text without reading it as romaji."""
        self._check_room(len(text))
        self.settle()
        if text[:1] in _VOICING_MARKS and self._cursor:
            self._cursor -= 1
            text = self._letters.pop(self._cursor).text + text
        self._add([Piece(letter, letter) for letter in kana.fold(text)])

    def _check_room(self, more: int) -> None:
        if len(self._letters) + more > limits.COMPOSITION_CHARACTERS:
            raise InputError(
                f"At most {limits.COMPOSITION_CHARACTERS} characters at once: press Enter to commit."
            )

    def _add(self, pieces: list[Piece]) -> None:
        letters = [
            Piece(letter, "" if index else piece.keys)
            for piece in pieces
            for index, letter in enumerate(piece.text)
        ]
        self._letters[self._cursor : self._cursor] = letters
        self._cursor += len(letters)

    def settle(self) -> None:
        pieces, self._pending = romaji.STANDARD.flush(self._pending), ""
        self._add(pieces)

    def move_to(self, position: int) -> None:
        self.settle()
        self._latin = False
        self._cursor = max(0, min(position, len(self._letters)))

    def finish(self) -> str:
        """Settle the pending keys, go to the end, and return the reading."""
        self.settle()
        self.move_to(len(self._letters))
        return self.reading

    def backspace(self) -> None:
        if self._pending:
            self._pending = self._pending[:-1]
        elif self._cursor:
            self._cursor -= 1
            self.delete()

    def delete(self) -> None:
        self.settle()
        if self._cursor == len(self._letters):
            return
        # What remains of きゃ is no longer what "kya" types.
        shares_keys = not self._letters.pop(self._cursor).keys
        for index in (self._cursor - 1, self._cursor):
            if 0 <= index < len(self._letters) and (
                shares_keys if index < self._cursor else not self._letters[index].keys
            ):
                text = self._letters[index].text
                self._letters[index] = Piece(text, romaji.STANDARD.keys_for(text))
        self._latin = self._latin and bool(self._cursor) and self._letters[self._cursor - 1].text.isascii()

    def remove_front(self, length: int) -> None:
        del self._letters[:length]
        self._cursor = len(self._letters)
