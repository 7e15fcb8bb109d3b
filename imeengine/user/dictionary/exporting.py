"""Writes the user's words as other IMEs read them. None of their formats has any quoting."""

import plistlib
import re
from collections.abc import Sequence

from imeengine.lexicon.grammar import NOUN
from imeengine.lexicon.parts_of_speech import HIDDEN, LABELS, canonical
from imeengine.text import kana
from imeengine.user.dictionary.dictionary import UserWord

# What a format cannot say goes at the start of the comment, as in [bulk] or [記号], for our own import.
_BULK = "bulk"
_MARKS = re.compile(rf"(\[{_BULK}\])?(?:\[({'|'.join(LABELS)})\])?(?:\[\])?")
_MSIME_LABELS = {f"動詞{row}行五段": f"{kana.fold(row)}行五段" for row in "カガサタナバマラ"}
_MSIME_LABELS |= {
    "動詞ワ行五段": "あわ行五段",
    "動詞一段": "一段動詞",
    "組織": "社名",
    "地名": "地名その他",
    "名詞サ変": "さ変名詞",
    "名詞形動": "形動名詞",
    "接尾一般": "接尾語",
    "接尾人名": "姓名接尾語",
    "接尾地名": "地名接尾語",
}
_SHARED = "固有名詞 人名 姓 名 顔文字 副詞 連体詞 接続詞 感動詞 接頭語 助数詞 形容詞 短縮よみ 抑制単語"
_MSIME_LABELS |= {label: label for label in _SHARED.split()}


def exportable(words: Sequence[UserWord], format_name: str) -> list[UserWord]:
    """A property list has no parts of speech, so a hidden word would become one that is offered."""
    return [word for word in words if format_name != "plist" or word.part_of_speech != HIDDEN]


def write_dictionary(words: Sequence[UserWord], format_name: str) -> bytes:
    words = exportable(words, format_name)
    if format_name == "plist":
        return plistlib.dumps([{"shortcut": word.reading, "phrase": word.surface} for word in words])
    if format_name == "msime":
        rows = (_row(word, _MSIME_LABELS.get(word.part_of_speech, NOUN), "!") + "\r\n" for word in words)
        return "".join(["\ufeff!Microsoft IME Dictionary Tool\r\n", *rows]).encode("utf-16-le")
    return "".join(_row(word, word.part_of_speech, "#") + "\n" for word in words).encode()


def _row(word: UserWord, label: str, comment_sign: str) -> str:
    reading, comment = word.reading, word.comment
    if reading.startswith(comment_sign):  # IMEs fold a reading's width, after they have dropped comments
        reading = kana.wide(comment_sign) + reading[1:]
    marks = [_BULK] * (not word.priority) + [word.part_of_speech] * (canonical(label) != word.part_of_speech)
    marks += [""] * (_MARKS.sub("", comment, count=1) != comment)  # or it would be read as marks
    return "\t".join([reading, word.surface, label, "".join(f"[{mark}]" for mark in marks) + comment])


def unmarked(word: UserWord) -> UserWord:
    """Undo the marks of an export."""
    if not word.comment.startswith("[") or not (marks := _MARKS.match(word.comment)):
        return word
    label, priority = marks[2] or word.part_of_speech, int(not marks[1])
    return word._replace(part_of_speech=label, comment=word.comment[marks.end() :], priority=priority)
