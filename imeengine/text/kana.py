"""Conversions between the scripts and widths in which the same Japanese can be written."""

import re
import unicodedata

_WIDE_OFFSET = 0xFEE0
_TO_HIRAGANA = {code: code - 0x60 for code in (*range(0x30A1, 0x30F7), 0x30FD, 0x30FE)}
_TO_KATAKANA = {hiragana: katakana for katakana, hiragana in _TO_HIRAGANA.items()}
_TO_WIDE = {code: code + _WIDE_OFFSET for code in range(0x21, 0x7F)} | {0x20: 0x3000}
_TO_NARROW = {wide: narrow for narrow, wide in _TO_WIDE.items()}
_TO_HALF_KANA = {ord(unicodedata.normalize("NFKC", chr(code))): code for code in range(0xFF61, 0xFFA0)}

_HALF_KANA = re.compile("[\uff61-\uff9f]+")
_MARKED_KANA = re.compile("[ぁ-ゖゝァ-ヺヽ][\u3099-\u309c]")
_COMBINING_MARKS = {0x309B: 0x3099, 0x309C: 0x309A}
_DECOMPOSED = re.compile("[\u3099-\u309c\uff61-\uff9f]")
# ヵ and ヶ stand for か, が or こ (ヶ月), so they are no spelling of a hiragana and stay as they are.
_KATAKANA = re.compile("[ァ-ヴヽヾ]+")
_UNFOLDED = re.compile("[\u3099-\u309cァ-ヴヽヾ\uff61-\uff9f]")
_JAPANESE = re.compile("[ぁ-ゖァ-ヺ一-鿿]")


def _compose_pair(match: re.Match[str]) -> str:
    composed = unicodedata.normalize("NFC", match[0].translate(_COMBINING_MARKS))
    return composed if len(composed) == 1 else match[0]


def compose(text: str) -> str:
    """Widen half-width kana and join voicing marks to their kana (う゛ → ゔ). Nothing else changes."""
    if not _DECOMPOSED.search(text):
        return text
    text = _HALF_KANA.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)
    return _MARKED_KANA.sub(_compose_pair, text)


def fold(text: str) -> str:
    """Return `text` with every spelling of kana as plain hiragana: the form in which readings are kept."""
    if not _UNFOLDED.search(text):
        return text
    return _KATAKANA.sub(lambda match: match[0].translate(_TO_HIRAGANA), compose(text))


def reading_key(text: str) -> str:
    """Return the form under which a reading is stored: hiragana and half-width ASCII."""
    return narrow(fold(text))


def katakana(text: str) -> str:
    return text.translate(_TO_KATAKANA)


def wide(text: str) -> str:
    """Make ASCII full-width."""
    return text.translate(_TO_WIDE)


def narrow(text: str) -> str:
    """Make full-width ASCII half-width."""
    return text.translate(_TO_NARROW)


def half_width(text: str) -> str:
    """Write kana as half-width katakana, and ASCII half-width."""
    letters = (
        unicodedata.normalize("NFD", letter) if "ァ" <= letter <= "ヺ" else letter
        for letter in katakana(text)
    )
    return narrow("".join(letters)).translate(_TO_HALF_KANA)


def has_japanese(text: str) -> bool:
    return _JAPANESE.search(text) is not None
