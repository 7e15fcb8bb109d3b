"""SKK's notation for words, in its dictionary files and on the wire."""

import re
import sys
from collections.abc import Iterator

from imeengine.errors import InputError
from imeengine.lexicon.grammar import NOUN
from imeengine.lexicon.parts_of_speech import ABBREVIATION
from imeengine.user.dictionary.dictionary import UserWord

# The letter after a stem → the kana that it may stand for.
OKURIGANA = {"a": "あ", "i": "い", "u": "う", "e": "え", "o": "お", "k": "かきくけこ", "g": "がぎぐげご"}
OKURIGANA |= {
    "s": "さしすせそ",
    "z": "ざじずぜぞ",
    "j": "じ",
    "t": "たちつてとっ",
    "c": "ち",
    "d": "だぢづでど",
}
OKURIGANA |= {
    "n": "なにぬねのん",
    "h": "はひふへほ",
    "f": "ふ",
    "b": "ばびぶべぼ",
    "p": "ぱぴぷぺぽ",
    "m": "まみむめも",
}
OKURIGANA |= {"y": "やゆよ", "r": "らりるれろ", "w": "わを"}
# SKK gives no conjugation class. These letters suggest one; the others only repeat forms of those words.
_CONJUGATIONS = {
    "k": [("く", "動詞カ行五段")],
    "g": [("ぐ", "動詞ガ行五段")],
    "s": [("す", "動詞サ行五段")],
    "t": [("つ", "動詞タ行五段")],
    "n": [("ぬ", "動詞ナ行五段")],
    "b": [("ぶ", "動詞バ行五段")],
    "m": [("む", "動詞マ行五段")],
    "r": [("る", "動詞ラ行五段"), ("る", "動詞一段")],
    "u": [("う", "動詞ワ行五段")],
    "w": [("う", "動詞ワ行五段")],
    "i": [("い", "形容詞")],
    "e": [("える", "動詞一段")],
}
OKURI_KEY = re.compile("([^!-~]+)([a-z])")
ENTRY = re.compile(r"([^ \t]+) +/(.*)")
_CONCAT = re.compile(r'\(concat((?: +"(?:[^"\\]|\\.)*")+) *\)')
_STRING = re.compile(r'"((?:[^"\\]|\\.)*)"')
_ESCAPE = re.compile(r"\\([0-7]{1,3}|x[0-9a-fA-F]{1,6}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)")
_NAMED_ESCAPES = dict(zip("abdefnrstv ", [*"\a\b\x7f\x1b\f\n\r \t\v", ""], strict=True))
# Emacs runs a word in brackets only if it begins with a function's name. (o o) is a face.
_LISP = re.compile(
    r"""\(([a-z][a-z0-9]+(-[a-z0-9]+)+\b|[a-z]{2,} +["'(]|(concat|eval|format|if|let|progn|pwd)\b).*\)"""
)
_OKURI_BLOCK = re.compile(r"(?<![^/])\[[ぁ-ゖ]+/.*?/\]/?")


def _character(escape: re.Match[str]) -> str:
    name = escape[1]
    if name[0] in "01234567":
        return chr(int(name, 8))
    if len(name) > 1:
        return chr(code) if (code := int(name[1:], 16)) <= sys.maxunicode else "\0"  # which is refused later
    return _NAMED_ESCAPES.get(name, name)


def _unescape(candidate: str) -> str:
    """Decode the one Lisp form that only spells text. Lisp is never evaluated."""
    if concat := _CONCAT.fullmatch(candidate):
        text = "".join(_STRING.findall(concat[1]))
        return _ESCAPE.sub(_character, text)
    return candidate


def escape(candidate: str) -> str:
    """Write a word so that a client neither splits it nor runs it as Lisp."""
    if not re.search(r"[/;]|^[(\[]", candidate):
        return candidate
    return '(concat "' + re.sub(r'[/;"\\]', lambda match: f"\\{ord(match[0]):03o}", candidate) + '")'


def parse_entry(line: str) -> Iterator[UserWord | InputError]:
    """Yield the words of one line, or why each cannot be used."""
    if not (entry := ENTRY.fullmatch(line)):
        yield InputError("expected a reading, a space, and words between slashes")
        return
    key, forms = entry[1], [("", NOUN)]
    if "#" in key:
        yield InputError(f"{key} is a number template")
        return
    if key.isascii():
        forms = [("", ABBREVIATION)]
    elif okuri := OKURI_KEY.fullmatch(key):
        key, forms = okuri[1], _CONJUGATIONS.get(okuri[2], [])
        if not forms:
            yield InputError(f"{entry[1]} does not tell how the word conjugates")
    elif key != key.strip(">"):
        key, forms = key.strip(">"), [("", "接尾一般" if key.startswith(">") else "接頭語")]
    for candidate in filter(None, _OKURI_BLOCK.sub("", entry[2]).split("/")):
        word, _, note = candidate.partition(";")
        if _LISP.fullmatch(word) and not _CONCAT.fullmatch(word):
            yield InputError(f"{word} is a Lisp program")
            continue
        for ending, label in forms:
            yield UserWord(key + ending, _unescape(word) + ending, label, _unescape(note)[:100], priority=0)
