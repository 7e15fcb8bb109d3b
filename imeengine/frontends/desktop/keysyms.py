"""X keysyms and modifier bits, as the names of keys that the input method knows."""

from imeengine.ime.keys.keymap import KEYPAD

SHIFT, CAPS_LOCK, CONTROL, RELEASE = 1, 2, 4, 1 << 30
_DESKTOP_MODIFIERS = 8 | 64 | 1 << 26 | 1 << 27 | 1 << 28  # Alt, Super twice, Hyper and Meta
NAMES = {
    0x20: "space",
    0xFF08: "backspace",
    0xFF09: "tab",
    0xFF0D: "enter",
    0xFF1B: "escape",
    0xFFFF: "delete",
    **dict(enumerate(["home", "left", "up", "right", "down", "pageup", "pagedown", "end"], 0xFF50)),
    **{0xFFBD + number: f"f{number}" for number in range(1, 25)},
    0xFF22: "muhenkan",
    0xFF23: "henkan",
    0xFF27: "hiragana_katakana",
    0xFF2A: "zenkaku_hankaku",
    0xFF30: "eisu",
    0xFF31: "hangul",
    0xFF34: "hangul_hanja",
}
_OTHER_NAMES = {
    0xFE20: "tab",  # with Shift
    0xFF25: "hiragana_katakana",
    0xFF26: "s-hiragana_katakana",
    **dict.fromkeys((0xFF21, 0xFF28, 0xFF29), "zenkaku_hankaku"),
    # The keypad
    0xFF8D: "enter",
    0xFF9F: "delete",
    **{0xFF95 + index: NAMES[0xFF50 + index] for index in range(8)},
}
_UNICODE, _KEYPAD = 0x1000000, 0xFF80  # keysyms are these plus a code point
_YEN_CODE = 124
_KANA, _HALF_WIDTH_KANA = range(0x4A1, 0x4E0), 0xFF61
_FIRST_FUNCTION_KEY, _FIRST_VENDOR_KEY = 0xFD00, 0x10000000
_MODIFIER_KEYS = frozenset((*range(0xFFE1, 0xFFEF), *range(0xFE01, 0xFE14), 0xFF7E, 0xFF7F, 0, 0xFFFFFF))


def on_kana_layout(key: str, code: int) -> str:
    """On a JIS keyboard the keys for ー and ろ both give a backslash. `code` is Linux's for the key."""
    return "¥" if (key, code) == ("\\", _YEN_CODE) else key


def is_silent(keysym: int, state: int) -> bool:
    """Whether it is a release, or a modifier by itself, which changes no text."""
    return bool(state & RELEASE) or keysym in _MODIFIER_KEYS


def is_foreign_letter(keysym: int, state: int) -> bool:
    """Whether a key with no name types a letter all the same, as those of Greek and Cyrillic layouts do."""
    return keysym < _FIRST_FUNCTION_KEY and not state & (CONTROL | _DESKTOP_MODIFIERS)


def is_for_the_desktop(keysym: int, state: int) -> bool:
    """Whether it has Alt or Super, or is a key such as that for the volume."""
    return bool(state & _DESKTOP_MODIFIERS) or keysym >= _FIRST_VENDOR_KEY


def _character(keysym: int) -> str:
    if keysym in _KANA:
        return chr(_HALF_WIDTH_KANA + _KANA.index(keysym))
    if ord("*") <= keysym - _KEYPAD <= ord("9"):
        return chr(keysym - _KEYPAD)
    code = keysym if keysym <= 0xFF else keysym - _UNICODE
    return chr(code) if 0x20 < code <= 0x10FFFF else ""


def key_name(keysym: int, state: int, types_kana: bool = True) -> str:
    """Return "" for a key that belongs to the desktop, or that has no name."""
    name = NAMES.get(keysym) or _OTHER_NAMES.get(keysym)
    character = "" if name else _character(keysym)
    if state & _DESKTOP_MODIFIERS or not (name or character):
        return ""
    shift = "s-" if state & SHIFT or keysym == 0xFE20 else ""
    if state & CONTROL:
        return f"c-{shift}{name or character.lower()}"
    if ord("*") <= keysym - _KEYPAD <= ord("9"):
        return KEYPAD + character
    if name:
        return name if name == "eisu" else shift + name.removeprefix(shift)
    # Under Caps Lock every word would begin with a capital, and so stay Latin.
    return character.swapcase() if state & CAPS_LOCK and types_kana and character.isascii() else character
