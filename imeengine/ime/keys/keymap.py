"""Which key gives which command in each state. It follows MS-IME."""

from collections.abc import Mapping

from imeengine.ime.keys.commands import Command

Keymap = Mapping[str, Mapping[str, Command]]
IDLE, COMPOSING, CONVERTING = "idle", "composing", "converting"
ADDING = "adding"
"""A word is being given its reading, for the user's dictionary."""
OFF = "off"
"""Not a state, but the table that stands in for them while the input mode is off."""
SUGGESTING, PREDICTING = "suggesting", "predicting"
"""Tables that come before the state's own: while suggestions show, and while Tab's list is open."""
KEYPAD = "kp-"
"""Begins the name of a key of the keypad, such as kp-5."""

_ANYWHERE = {
    Command.TOGGLE_LIVE: "f4",
    Command.TOGGLE_ON: "zenkaku_hankaku",
    Command.TOGGLE_LATIN: "f5 eisu",
    Command.HIRAGANA_MODE: "hiragana_katakana hangul",  # Apple's かな and 英数 keys arrive as Korean ones
    Command.TURN_OFF: "hangul_hanja",
    Command.KATAKANA_MODE: "s-hiragana_katakana",
    Command.WIDE_LATIN_MODE: "s-f5",
    Command.ADD_WORD: "c-f7",
}
_WHILE_TYPING = _ANYWHERE | {
    Command.COMMIT: "enter c-m c-j",
    Command.AS_HIRAGANA: "f6 c-u",
    Command.AS_KATAKANA: "f7",
    Command.AS_HALF_WIDTH: "f8 c-o",
    Command.AS_OTHER_KANA: "muhenkan",
    Command.AS_WIDE_LATIN: "f9 c-p",
    Command.AS_LATIN: "f10 c-t",
    Command.INSERT_HALF_SPACE: "c-space",
    Command.INSERT_FULL_SPACE: "c-s-space",
}
_KEYS = {
    OFF: {
        Command.TOGGLE_ON: "zenkaku_hankaku henkan",
        Command.HIRAGANA_MODE: "hiragana_katakana hangul",
        Command.KATAKANA_MODE: "s-hiragana_katakana",
    },
    IDLE: _ANYWHERE
    | {
        Command.INSERT_SPACE: "space",
        Command.INSERT_OTHER_SPACE: "s-space",
        Command.UNDO_COMMIT: "c-backspace",
        Command.RECONVERT: "henkan",
        Command.TOGGLE_KATAKANA: "muhenkan",
    },
    COMPOSING: _WHILE_TYPING
    | {
        Command.CONVERT: "space henkan",
        Command.INSERT_HALF_SPACE: "s-space c-space",
        Command.COMPLETE: "tab",
        Command.CANCEL: "escape c-z",
        Command.BACKSPACE: "backspace c-h",
        Command.DELETE: "delete c-g",
        Command.CURSOR_LEFT: "left s-left c-s c-k",
        Command.CURSOR_RIGHT: "right s-right c-d c-l",
        Command.CURSOR_START: "home c-a c-e c-left c-up",
        Command.CURSOR_END: "end c-f c-x c-n down c-right c-down",
    },
    CONVERTING: _WHILE_TYPING
    | {
        Command.NEXT_CANDIDATE: "space henkan down tab c-x",
        Command.PREVIOUS_CANDIDATE: "up s-space s-tab c-e c-up",
        Command.NEXT_PAGE: "pagedown s-down",
        Command.PREVIOUS_PAGE: "pageup s-up",
        Command.CANCEL: "escape c-z delete c-g",
        Command.BACKSPACE: "backspace c-h",
        Command.FOCUS_LEFT: "left c-s",
        Command.FOCUS_RIGHT: "right c-d",
        Command.FOCUS_FIRST: "home c-a c-left",
        Command.FOCUS_LAST: "end c-f c-right",
        Command.SHRINK: "s-left c-k",
        Command.GROW: "s-right c-l",
        Command.COMMIT_TO_FOCUS: "c-n c-down",
        Command.FORGET: "c-delete c-w",
    },
    ADDING: {
        Command.COMMIT: "enter c-m c-j",
        Command.CANCEL: "escape c-g c-z",
        Command.BACKSPACE: "backspace c-h",
        Command.COMPLETE: "tab",
        Command.CURSOR_LEFT: "left",
        Command.CURSOR_RIGHT: "right",
    },
    SUGGESTING: {},
    PREDICTING: {},
}
DESKTOP_KEYMAP: Keymap = {
    state: {key: command for command, keys in commands.items() for key in keys.split()}
    for state, commands in _KEYS.items()
}
# A terminal sends neither Ctrl-Backspace nor Henkan. On a desktop these two belong to the application.
KEYMAP: Keymap = {
    **DESKTOP_KEYMAP,
    IDLE: {**DESKTOP_KEYMAP[IDLE], "c-z": Command.UNDO_COMMIT, "c-r": Command.RECONVERT},
}
NAMED_KEYS = frozenset(key for keys in KEYMAP.values() for key in keys)
