"""The text being typed, before conversion: kana, the keys behind them, and a cursor."""

import re

from imeengine import limits
from imeengine.errors import InputError
from imeengine.ime.composing.chosen_phrases import ChosenPhrases
from imeengine.ime.composing.latin_words import read_keys
from imeengine.text import kana
from imeengine.text.romaji import STANDARD, Piece, Romaji
from imeengine.user.learning.privacy import Privacy

_INNER_STOP = re.compile(r"(?:[0-9],[0-9]|[0-9A-Za-z]\.[0-9]|(?<![A-Za-z])[A-Z]\.[A-Z])\Z")
_ASCII = re.compile("[\0-\x7f]")
_VOICING_MARKS = "\u3099\u309a゛゜ﾞﾟ"


class Composition:
    def __init__(self, romaji: Romaji = STANDARD, privacy: Privacy = Privacy.ORDINARY) -> None:
        self.privacy = privacy
        """The strictest that its field has been at any key. What was typed in private stays private."""
        self._romaji = romaji
        self._letters: list[Piece] = []  # one character each; the first of several holds their keys
        self._reading = ""  # their texts
        self._choices = ChosenPhrases()
        self._cursor = 0
        self._pending = ""
        # The keys typed in a row up to the cursor, and where their letters begin. A capital can change
        # what the keys on either side of it mean.
        self._run, self._run_start = "", 0

    def __bool__(self) -> bool:
        return bool(self._letters or self._pending)

    @property
    def reading(self) -> str:
        return self._reading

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

    @property
    def choices(self) -> ChosenPhrases:
        self._choices.follow(self.reading)
        return self._choices

    @property
    def likely_reading(self) -> str:
        """The reading with a pending n taken for ん, as it will be if nothing follows."""
        reading = self.reading
        return reading[: self._cursor] + "ん" * (self._pending == "n") + reading[self._cursor :]

    def keys(self, start: int, end: int) -> str:
        return "".join(letter.keys for letter in self._letters[start:end])

    def latin_words(self) -> list[str]:
        """Return the runs of letters that were meant as letters."""
        if not _ASCII.search(self._reading):
            return []
        return "".join(letter.text if letter.is_latin else " " for letter in self._letters).split()

    def verbatim_runs(self) -> list[str]:
        """Return what was typed in Latin mode or on the keypad, whose width no setting changes."""
        if not _ASCII.search(self._reading):
            return []
        return "".join(letter.text if letter.is_verbatim else "\n" for letter in self._letters).split()

    def type(self, key: str) -> None:
        """Take one typed character: romaji, or anything else as it is."""
        self._check_room(1)
        if not key.isascii():
            self.insert(key)
            return
        if not self._run:
            self._run_start, self._run = self._cursor, self._pending
        self._run += key
        if (self._run == self._run.lower() and "." not in self._run) or self._romaji.uses_capitals:
            pieces, self._pending = self._romaji.feed(self._pending, key, self._letter_before(self._cursor))
        else:
            self._replace(self._run_start, self._cursor)
            self._cursor = self._run_start
            pieces, self._pending = read_keys(self._run, self._romaji, self._letter_before(self._cursor))
        self._add(pieces)
        self._settle_stops()

    def _settle_stops(self) -> None:
        """A stop or comma after a digit or a Latin word is Japanese, but for 3.14, 1,000 and U.S.A."""
        letters = self._letters
        for at in range(max(1, self._run_start - 1), self._cursor):
            if (
                (key := letters[at].keys) in (".", ",")
                and not letters[at].is_latin
                and key in self._romaji.rules
            ):
                before = "".join(letter.text for letter in letters[max(0, at - 2) : at])
                around = before + key + "".join(letter.text for letter in letters[at + 1 : at + 2])
                text = key if _INNER_STOP.search(around) else self._romaji.rules[key][0][:1] or key
                self._replace(at, at + 1, Piece(text, key))

    def _letter_before(self, position: int) -> str:
        return self._letters[position - 1].text if position else ""

    def insert(self, text: str, keys: str = "") -> None:
        """Insert text without reading it as romaji. `keys` are those behind a single letter."""
        self._check_room(len(text))
        self.settle()
        if text[:1] in _VOICING_MARKS and self._cursor:
            self._cursor -= 1
            last = self._pop()
            text, keys = last.text + text, last.keys + keys if keys else ""
        pieces = [Piece(letter, letter, letter.isascii(), letter.isascii()) for letter in kana.fold(text)]
        self._add([Piece(pieces[0].text, keys)] if keys and len(pieces) == 1 else pieces)

    def _check_room(self, more: int) -> None:
        if len(self._letters) + more > limits.COMPOSITION_CHARACTERS:
            raise InputError(
                f"At most {limits.COMPOSITION_CHARACTERS} characters at once: press Enter to commit."
            )

    def _add(self, pieces: list[Piece]) -> None:
        letters = [
            piece._replace(text=letter, keys="" if index else piece.keys)
            for piece in pieces
            for index, letter in enumerate(piece.text)
        ]
        self._replace(self._cursor, self._cursor, *letters)
        self._cursor += len(letters)

    def _replace(self, start: int, end: int, *letters: Piece) -> None:
        """Every change to the letters goes through here, which keeps the reading in step."""
        self._letters[start:end] = letters
        text = "".join([letter.text for letter in letters])
        self._reading = self._reading[:start] + text + self._reading[end:]

    def _pop(self) -> Piece:
        """Take out the letter after the cursor."""
        letter = self._letters[self._cursor]
        self._replace(self._cursor, self._cursor + 1)
        return letter

    def settle(self) -> None:
        self._run = ""
        if self._pending:
            pieces, self._pending = self._romaji.flush(self._pending), ""
            self._add(pieces)

    def move_to(self, position: int) -> None:
        self.settle()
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
        self._reopen()

    def _reopen(self) -> None:
        """Let the next key go on with a Latin word, or complete the consonants, before the cursor."""
        self._run, start = "", self._cursor
        if self._pending:
            return
        while start and self._letters[start - 1].text.isascii() and self._letters[start - 1].text.isalnum():
            start -= 1
        letters = self._letters[start : self._cursor]
        word = "".join(letter.text for letter in letters)
        if word != word.lower():
            self._run, self._run_start = word, start
        elif not any(letter.is_latin for letter in letters):
            ends = (word[index:] for index in range(len(word)))
            self._pending = next((end for end in ends if end in self._romaji.prefixes), "")
            self._replace(self._cursor - len(self._pending), self._cursor)
            self._cursor -= len(self._pending)

    def delete(self) -> None:
        self.settle()
        if self._cursor == len(self._letters):
            return
        # What remains of きゃ is no longer what "kya" types.
        shares_keys = not self._pop().keys
        for index in (self._cursor - 1, self._cursor):
            if 0 <= index < len(self._letters) and (
                shares_keys if index < self._cursor else not self._letters[index].keys
            ):
                text = self._letters[index].text
                self._replace(index, index + 1, Piece(text, self._romaji.keys_for(text)))

    def remove_front(self, length: int) -> None:
        self.settle()
        self.choices.remove_front(length)
        self._replace(0, length)
        self._cursor = len(self._letters)
