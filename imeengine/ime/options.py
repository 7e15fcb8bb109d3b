"""What a person chooses about typing. docs/settings.md explains each."""

import os
from typing import Any, NamedTuple

from imeengine.errors import InputError
from imeengine.ime.keys.keymap import KEYMAP, Keymap
from imeengine.ime.keys.mozc_files import FileName, read_keymap, read_romaji
from imeengine.ime.keys.presets import PRESETS, with_preset
from imeengine.text.romaji import STANDARD, Romaji

AUTO, HALF, FULL = "auto", "half", "full"
CHOICES = {
    "punctuation": (AUTO, "、。", "，．", "，。", "、．"),
    **dict.fromkeys(("digit_width", "letter_width", "sign_width", "space_width"), (AUTO, HALF, FULL)),
    "keypad": (HALF, FULL, "kana", "direct"),
    "input": ("romaji", "kana", "kana-us"),
    "language": (AUTO, "en", "ja"),
}
"""The settings that take one of a few words. The first is the default."""


class Options(NamedTuple):
    live: bool = True
    learn: bool = True
    history: bool = True
    """Learn from all that is committed, and not only from corrections."""
    suggest: bool = True
    romaji: Romaji = STANDARD
    keymap: Keymap = KEYMAP
    never_suggest: tuple[str, ...] = ()
    """Words to treat like those of never_suggested.txt."""
    punctuation: str = AUTO
    digit_width: str = AUTO
    letter_width: str = AUTO
    sign_width: str = AUTO
    space_width: str = AUTO
    keypad: str = HALF
    input: str = "romaji"
    language: str = AUTO


def wrong_choice(key: str, value: Any) -> str:
    """Return what is wrong with a value, or nothing."""
    if value in CHOICES.get(key, (value,)):
        return ""
    return f"{key} must be one of {' '.join(CHOICES[key])}, not {value!r}"


def with_choices(options: Options, choices: dict[str, Any]) -> Options:
    for key, value in choices.items():
        if key not in CHOICES:
            raise TypeError(f"there is no setting {key!r}")
        if problem := wrong_choice(key, value):
            raise InputError(problem)
    return options._replace(**choices)


def with_files(options: Options, romaji: FileName | None, keymap: FileName | None) -> Options:
    """A key map may also be one of the built-in ones, unless a file has that name."""
    if isinstance(keymap, str) and keymap in PRESETS and not os.path.isfile(keymap):
        options, keymap = options._replace(keymap=with_preset(options.keymap, keymap)), None
    return options._replace(
        romaji=read_romaji(romaji) if romaji else options.romaji,
        keymap=read_keymap(keymap, options.keymap) if keymap else options.keymap,
    )
