"""The notes of the candidate window, in Japanese. Plugins write theirs in English."""

import os

_JAPANESE = {
    "hiragana": "ひらがな",
    "katakana": "[全] カタカナ",
    "half width": "[半]",
    "full width": "[全]",
    "keys": "[半] 英字",
    "repair": "もしかして",
    "dictionary": "ユーザー辞書",
    "kanji": "単漢字",
    "symbol": "記号",
    "English": "英語",
    "number": "数字",
    "digit by digit": "漢数字",
    "formal": "大字",
    "circled": "丸数字",
    "Roman": "ローマ数字",
    "bracketed": "括弧付き",
    "date": "日付",
    "time": "時刻",
    "date and time": "日時",
    "month": "月",
    "year": "年",
    "address": "住所",
}
_VARIANT = "variant of "


def is_japanese(language: str) -> bool:
    """`language` is the setting. By default the locale decides, as for any program's messages."""
    if language != "auto":
        return language == "ja"
    names = map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))
    return next(filter(None, names), "").startswith("ja")


def note_in(language: str, note: str) -> str:
    if not (note and is_japanese(language)):
        return note
    return (
        f"{note.removeprefix(_VARIANT)}の異体字" if note.startswith(_VARIANT) else _JAPANESE.get(note, note)
    )
