"""What a front end draws and does. Plain values, with nothing of the engine in them."""

from typing import NamedTuple


class Choice(NamedTuple):
    text: str
    note: str


class Preedit(NamedTuple):
    """What the input method shows. The first fields are as in `View`."""

    state: str
    segments: tuple[str, ...] = ()
    focus: int = 0
    cursor: int = 0
    reading: str = ""
    candidates: tuple[Choice, ...] = ()
    selected: int = 0
    hint: str = ""
    """The reading with the cursor marked, when the segments cannot show it."""

    @property
    def text(self) -> str:
        return "".join(self.segments)


class View(NamedTuple):
    mode: str
    """One of "idle", "composing", "converting", and "adding" while a word is given its reading."""
    before: str
    """Committed text to the left of the cursor."""
    after: str
    """Committed text to its right."""
    segments: tuple[str, ...]
    """The text being typed: one segment while composing, and a phrase each while converting."""
    focus: int
    """The segment in focus while converting."""
    cursor: int
    """In characters, within the segments joined."""
    reading: str
    candidates: tuple[Choice, ...]
    """The focused phrase's whole list, or nothing while the window is closed. A page is 9 of them."""
    selected: int
    message: str


class Outcome(NamedTuple):
    """What a front end must do after a key, in this order: erase, commit, and pass the key on."""

    handled: bool
    """If not, the key is the application's."""
    erase: int = 0
    """Characters to remove before the cursor."""
    commit: str = ""
    notice: str = ""
