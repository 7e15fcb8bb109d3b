"""The habits of other input methods, each as it differs from our standard keys."""

from imeengine.ime.keys.commands import Command
from imeengine.ime.keys.keymap import COMPOSING, CONVERTING, IDLE, OFF, SUGGESTING, Keymap

_Keys = dict[Command, str]
_MS_IME_FORMS: _Keys = {
    Command.AS_KATAKANA: "c-i",
    Command.AS_WIDE_LATIN: "s-muhenkan",
    Command.COMMIT: "c-enter",
}
_ATOK_FORMS: _Keys = {Command.AS_KATAKANA: "c-i", Command.AS_LATIN: "c-@", Command.CANCEL: "c-["}
_MACOS_FORMS: _Keys = {
    Command.AS_HIRAGANA: "c-j",
    Command.AS_KATAKANA: "c-k",
    Command.AS_WIDE_LATIN: "c-l",
    Command.AS_HALF_WIDTH: "c-;",
    Command.AS_LATIN: "c-: c-'",
}
_SUGGESTING: _Keys = {Command.COMPLETE: "down", Command.COMMIT_SUGGESTION: "s-enter"}
PRESETS: dict[str, dict[str, _Keys]] = {
    "ms-ime": {
        OFF: {Command.RECONVERT: "henkan", Command.TURN_ON: "eisu"},
        IDLE: {Command.UNLEARN_COMMIT: "backspace", Command.TOGGLE_LATIN: "s-muhenkan"},
        COMPOSING: _MS_IME_FORMS | {Command.CONVERT: "s-space"},
        CONVERTING: _MS_IME_FORMS | {Command.PREVIOUS_CANDIDATE: "s-henkan", Command.CANCEL: "backspace c-h"},
        SUGGESTING: _SUGGESTING,
    },
    "atok": {
        OFF: {Command.TURN_ON: "henkan muhenkan", Command.RECONVERT: "s-henkan"},
        IDLE: {
            Command.TURN_OFF: "henkan muhenkan",
            Command.RECONVERT: "s-henkan",
            Command.TOGGLE_LATIN: "f10 s-muhenkan",
            Command.UNLEARN_COMMIT: "backspace",
        },
        COMPOSING: _ATOK_FORMS
        | {Command.COMMIT: "down c-n", Command.CONVERT: "s-space", Command.TOGGLE_LATIN: "muhenkan"},
        CONVERTING: _ATOK_FORMS
        | {
            Command.SHRINK: "left",
            Command.GROW: "right",
            Command.FOCUS_LEFT: "s-left",
            Command.FOCUS_RIGHT: "s-right",
            Command.COMMIT_FIRST_PHRASE: "down c-n",
            Command.NEXT_CANDIDATE: "s-space",
            Command.NEXT_PAGE: "henkan",
            Command.PREVIOUS_PAGE: "s-henkan",
            Command.CANCEL: "backspace c-h",
        },
        SUGGESTING: _SUGGESTING | {Command.COMMIT_SUGGESTION: "s-enter c-enter"},
    },
    "macos": {
        OFF: {Command.RECONVERT: "c-s-r"},
        IDLE: {Command.RECONVERT: "c-s-r", Command.HIRAGANA_MODE: "c-s-j", Command.KATAKANA_MODE: "c-s-k"},
        COMPOSING: _MACOS_FORMS
        | {
            Command.CURSOR_LEFT: "c-b",
            Command.CURSOR_RIGHT: "c-f",
            Command.CURSOR_END: "c-e",
            Command.DELETE: "c-d",
            Command.CANCEL: "c-g",
        },
        CONVERTING: _MACOS_FORMS
        | {
            Command.FOCUS_LEFT: "c-b",
            Command.FOCUS_RIGHT: "c-f",
            Command.NEXT_CANDIDATE: "c-n",
            Command.PREVIOUS_CANDIDATE: "c-p",
            Command.SHRINK: "c-i c-q",
            Command.GROW: "c-o c-w",
            Command.CANCEL: "backspace c-h",
        },
        SUGGESTING: _SUGGESTING | {Command.COMPLETE: "down c-n"},
    },
}


def with_preset(keymap: Keymap, name: str) -> Keymap:
    changes = {
        state: {key: command for command, keys in commands.items() for key in keys.split()}
        for state, commands in PRESETS[name].items()
    }
    return {state: {**keys, **changes.get(state, {})} for state, keys in keymap.items()}
