"""Input modes: what the letter keys type."""

from enum import Enum

from imeengine.ime.keys.commands import Command


class InputMode(Enum):
    """The values are what a panel or a status line shows."""

    HIRAGANA = "あ"
    KATAKANA = "ア"
    LATIN = "_A"
    """Letters join the composition as they are."""
    OFF = "A"
    """Keys go to the application."""


def mode_after(command: Command, mode: InputMode) -> InputMode | None:
    """Return the mode that a command switches to, if it is such a command."""

    def toggled(other: InputMode) -> InputMode:
        return InputMode.HIRAGANA if mode is other else other

    return {
        Command.TOGGLE_ON: toggled(InputMode.OFF),
        Command.TOGGLE_LATIN: toggled(InputMode.LATIN),
        Command.TOGGLE_KATAKANA: toggled(InputMode.KATAKANA),
        Command.HIRAGANA_MODE: InputMode.HIRAGANA,
        Command.KATAKANA_MODE: InputMode.KATAKANA,
    }.get(command)
