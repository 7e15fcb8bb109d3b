"""Keys as mozc.el sends them."""

from collections.abc import Sequence

from imeengine.ime.keys.commands import Command
from imeengine.ime.keys.keymap import COMPOSING, DESKTOP_KEYMAP, IDLE, KEYPAD, Keymap

_NAMES = {
    "return": "enter",
    "backtab": "s-tab",
    "kana": "hiragana_katakana",
    "zenkaku-hankaku": "zenkaku_hankaku",
    "on": "hiragana_katakana",
    **{f"numpad{digit}": f"{KEYPAD}{digit}" for digit in range(10)},
    **{
        name: KEYPAD + sign
        for name, sign in zip(("add", "subtract", "multiply", "divide", "decimal"), "+-*/.", strict=True)
    },
}
_CODES = {8: "backspace", 9: "tab", 13: "enter", 27: "escape", 32: "space", 127: "backspace"}
_IN_A_TERMINAL = {"c-m": "enter", "c-i": "tab"}
# A lone Escape never arrives from a terminal, and C-g is what cancels in Emacs. No text can be taken back.
EMACS_KEYMAP: Keymap = {
    **DESKTOP_KEYMAP,
    COMPOSING: {**DESKTOP_KEYMAP[COMPOSING], "c-g": Command.CANCEL},
    IDLE: {
        key: command
        for key, command in DESKTOP_KEYMAP[IDLE].items()
        if command not in (Command.UNDO_COMMIT, Command.RECONVERT, Command.TOGGLE_LIVE)
    },
}


def key_name(items: Sequence[str]) -> str:
    """`items` are a code or a name, any modifiers, and perhaps the kana of a kana layout, in quotes."""
    modifiers = {"shift", "control", "meta", "alt", "super", "hyper"}.intersection(items)
    keys = [item for item in items if item not in modifiers] or ["none"]
    key = next((item[1:] for item in keys if item.startswith('"') and len(item) == 2), None) or _plain(
        keys[0]
    )
    if modifiers - {"shift", "control"}:
        return f"a-{key}"
    name = "c-" * ("control" in modifiers) + "s-" * ("shift" in modifiers and len(key) > 1) + key
    return _IN_A_TERMINAL.get(name, name)


def _plain(key: str) -> str:
    if not key.isdecimal():
        return _NAMES.get(key, key)
    if len(key) > 7 or int(key) > 0x10FFFF:
        raise ValueError("there is no such key")
    return _CODES.get(int(key)) or chr(int(key))
