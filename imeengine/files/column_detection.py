"""Tells what a table's columns hold, by their titles or else by their cells."""

import re
from collections.abc import Sequence
from enum import Enum, auto

from imeengine.text import kana


class Column(Enum):
    READING = auto()
    TEXT = auto()
    LABEL = auto()
    COST = auto()
    NOTE = auto()
    OTHER = auto()
    """A title that says nothing that we know."""


# Titles are matched in hiragana and small letters, with no spaces, and perhaps with a number after them.
_TITLES = {
    Column.READING: "readings?|yomi(gana)?|kana|hiragana|furigana|input|source|src|shortcut|pronunciation"
    "|(読み|よみ|読)(方|かた|がな|仮名)?|ふりがな|振り仮名|ひらがな|平仮名|かな|仮名"
    "|(入力|変換前)(文|文字列|かな)?",
    Column.TEXT: "ref(erences?)?|text|words?|surface|phrase|kanji|output|target|tgt|expected|answers?"
    "|sentence|gold|correct|alt(ernative)?s?|単語|語句|用語|表記|漢字|本文|文章?|てきすと|別解|別表記|変換"
    "|(正解|正答|参照|出力|変換後|変換結果|期待値)(文|文字列|例)?",
    Column.LABEL: "pos|partofspeech|品詞名?",
    Column.COST: "cost|こすと",
    Column.NOTE: "notes?|comments?|memo|remarks?|description|こめんと|めも|備考|注釈?|説明|ゆーざーこめんと",
}
_PATTERNS = {kind: re.compile(rf"(?:{titles})\d*(\(.*\))?") for kind, titles in _TITLES.items()}
_KANJI = re.compile("[一-鿿]")
_WRITTEN = re.compile("[一-鿿ァ-ヺA-Z]")
_NUMBER = re.compile(r"[-+#]?\d[\d.,]*%?")
_KANA_A_LETTER = 6  # at most, for a kanji, a digit or a symbol
_COMPARED = 40  # characters


def _kind(cell: str) -> Column:
    name = re.sub("[ _-]", "", kana.reading_key(cell[:40]).lower())
    return next((kind for kind, titles in _PATTERNS.items() if titles.fullmatch(name)), Column.OTHER)


def is_title(cell: str) -> bool:
    return _kind(cell) is not Column.OTHER


def titled(cells: Sequence[str]) -> list[Column]:
    """Return the columns that a header names, or nothing if the row is no header."""
    kinds = list(map(_kind, cells))
    return kinds if Column.READING in kinds and Column.TEXT in kinds else []


def guessed(rows: Sequence[Sequence[str]]) -> tuple[int, int]:
    """Return the places of the reading and the text. They are the first two, after any row numbers."""
    rows = [cells for cells in rows if len(cells) > 1]
    first = int(bool(rows) and all(len(cells) > 2 for cells in rows) and are_numbers([r[0] for r in rows]))
    if first and not any(kana.has_japanese(cells[1]) and kana.has_japanese(cells[2]) for cells in rows):
        first = 0
    left, right = ([cells[place] for cells in rows] for place in (first, first + 1))
    is_text_first = (
        2 * sum(map(bool, map(_WRITTEN.search, left))) > len(rows)
        and not any(map(_KANJI.search, right))
        and any(map(kana.has_japanese, right))
        and (any(map(_KANJI.search, left)) or not any(map(_WRITTEN.search, right)))
    )
    return (first + 1, first) if is_text_first else (first, first + 1)


def are_numbers(cells: Sequence[str]) -> bool:
    return all(_NUMBER.fullmatch(kana.narrow(cell)) for cell in cells if cell)


def could_spell(reading: str, text: str) -> bool:
    """Whether the text's own kana fall where they should in the reading. No lexicon is asked."""
    reading, text = kana.reading_key(reading), kana.reading_key(text)
    places = {0}
    for letter in text[:_COMPARED]:
        if "ぁ" <= letter <= "ゖ":
            places = {at + 1 for at in places if reading[at : at + 1] == letter}
        else:
            least = int("一" <= letter <= "鿿")
            steps = range(least, _KANA_A_LETTER + 1)
            places = {at + step for at in places for step in steps if at + step <= len(reading)}
    return len(reading) in places or (len(text) > _COMPARED and bool(places))
