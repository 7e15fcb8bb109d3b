"""Which key does what in each mode. It follows MS-IME, as far as a terminal can tell keys apart."""

IDLE, COMPOSING, CONVERTING = "idle", "composing", "converting"

_ANYWHERE = {"toggle_live": "f4"}
_WHILE_TYPING = _ANYWHERE | {
    "commit": "enter c-m c-j",
    "as_hiragana": "f6 c-u",
    "as_katakana": "f7",
    "as_half_width": "f8 c-o",
    "as_wide_latin": "f9 c-p",
    "as_latin": "f10 c-t",
}
_ACTIONS = {
    IDLE: _ANYWHERE
    | {
        "insert_space": "space",
        "insert_newline": "enter c-m c-j",
        "erase_left": "backspace c-h",
        "erase_right": "delete",
        "text_left": "left",
        "text_right": "right",
        "text_up": "up",
        "text_down": "down",
        "line_start": "home c-a",
        "line_end": "end c-e",
        "undo_commit": "c-z",
        "reconvert": "c-r",
    },
    COMPOSING: _WHILE_TYPING
    | {
        "convert": "space",
        "complete": "tab",
        "discard": "escape c-z",
        "backspace": "backspace c-h",
        "delete": "delete c-g",
        "cursor_left": "left s-left c-s c-k",
        "cursor_right": "right s-right c-d c-l",
        "cursor_start": "home c-a c-e c-left c-up",
        "cursor_end": "end c-f c-x c-n down c-right c-down",
    },
    CONVERTING: _WHILE_TYPING
    | {
        "next_candidate": "space down tab c-x",
        "previous_candidate": "up s-tab c-e c-up",
        "next_page": "pagedown s-down",
        "previous_page": "pageup s-up",
        "cancel": "escape c-z backspace c-h delete c-g",
        "focus_left": "left c-s",
        "focus_right": "right c-d",
        "focus_first": "home c-a c-left",
        "focus_last": "end c-f c-right",
        "shrink": "s-left c-k",
        "grow": "s-right c-l",
        "commit_to_focus": "c-n c-down",
        "forget": "c-delete c-w",
    },
}
KEYMAP = {
    mode: {key: action for action, keys in actions.items() for key in keys.split()}
    for mode, actions in _ACTIONS.items()
}
NAMED_KEYS = frozenset(key for keys in KEYMAP.values() for key in keys)
