"""What a person chooses about typing."""

from typing import NamedTuple

from imeengine.ime.keys.keymap import KEYMAP, Keymap
from imeengine.text.romaji import STANDARD, Romaji


class Options(NamedTuple):
    live: bool = True
    learn: bool = True
    history: bool = True
    """Learn from all that is committed, and not only from corrections."""
    suggest: bool = True
    romaji: Romaji = STANDARD
    keymap: Keymap = KEYMAP
