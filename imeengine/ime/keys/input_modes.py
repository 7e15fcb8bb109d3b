"""Input modes: what the letter keys type."""

from enum import Enum

from imeengine.ime.keys.commands import Command


class InputMode(Enum):
    """The values are what a panel or a status line shows."""

    HIRAGANA = "あ"
    KATAKANA = "ア"
    HALF_KATAKANA = "_ｱ"
    LATIN = "_A"
    """Letters join the composition as they are."""
    WIDE_LATIN = "Ａ"
    OFF = "A"
    """Keys go to the application."""

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize().replace("latin", "Latin")

    @property
    def is_latin(self) -> bool:
        return self in (InputMode.LATIN, InputMode.WIDE_LATIN)

    @property
    def is_katakana(self) -> bool:
        return self in (InputMode.KATAKANA, InputMode.HALF_KATAKANA)


_NEXT_KANA = {InputMode.KATAKANA: InputMode.HALF_KATAKANA, InputMode.HALF_KATAKANA: InputMode.HIRAGANA}


def mode_after(command: Command, mode: InputMode) -> InputMode | None:
    """Return the mode that a command switches to, if it is such a command."""

    def toggled(other: InputMode) -> InputMode:
        return InputMode.HIRAGANA if mode is other else other

    return {
        Command.TOGGLE_ON: toggled(InputMode.OFF),
        Command.TURN_ON: InputMode.HIRAGANA if mode is InputMode.OFF else mode,
        Command.TURN_OFF: InputMode.OFF,
        Command.CANCEL_AND_TURN_OFF: InputMode.OFF,
        Command.LATIN_MODE: InputMode.LATIN,
        Command.TOGGLE_LATIN: toggled(InputMode.LATIN),
        Command.TOGGLE_KATAKANA: _NEXT_KANA.get(mode, InputMode.KATAKANA),
        Command.HIRAGANA_MODE: InputMode.HIRAGANA,
        Command.KATAKANA_MODE: InputMode.KATAKANA,
        Command.HALF_KATAKANA_MODE: InputMode.HALF_KATAKANA,
        Command.WIDE_LATIN_MODE: InputMode.WIDE_LATIN,
    }.get(command)
