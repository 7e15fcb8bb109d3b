"""Lets a person's name that the models hardly know go wherever a common name would."""

import re

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.word import Word

# Label → a name that the models have seen in every frame.
_COMMON_NAMES = {"姓": ("たなか", "田中"), "名": ("たろう", "太郎"), "人名": ("たなか", "田中")}
NAME_LABELS = tuple(_COMMON_NAMES)
_RIVALS = 2
# What shows that the word before it is a name. 氏 does not: にわし is 庭師. Nor does さんか or さまざま.
_TITLE = re.compile(
    "さん(?!か[いくしすせん]|ぎょう|せい|ぽ|こう|ぶつ)|さま(?!ざま|[ーしすせ])|くん(?!れん)|ちゃん(?![とすねぴ])"
    "|どの(?!よう)|せんせい|せんぱい|(しゃ|ぶ|か|かい)ちょう|きょうじゅ|せんしゅ(?![うけ])|ともうし"
)
TITLE_KANA = 6
"""At most this many kana after a word decide whether it has a title."""


def has_title(reading: str, end: int) -> bool:
    """Whether a title such as さん follows a position of the reading."""
    return _TITLE.match(reading, end, end + TITLE_KANA) is not None


def _classes(lexicon: Lexicon) -> dict[int, str]:
    known = lexicon.grammar.parts_of_speech
    return {lexicon.grammar.word_class(label): label for label in NAME_LABELS[::-1] if label in known}


def name_label(lexicon: Lexicon, *words: Word) -> str:
    """Return the kind of name that the first name among these words is, or ""."""
    classes = _classes(lexicon)
    return next((classes[word.left] for word in words if word.left in classes), "")


def stand_ins(lexicon: Lexicon, reading: str, surface: str, label: str, bonus: float) -> list[Word]:
    """Return words that are written as the name, and scored as a common one or as its rivals.

    So it wins by `bonus` wherever any name of that sound would, and not where 砂糖 is plainly meant.
    """
    rivals = [word for word in lexicon.words(reading) if name_label(lexicon, word)][:_RIVALS]
    common = [word for word in lexicon.spellings(*_COMMON_NAMES[label]) if name_label(lexicon, word)][:1]
    bonus *= min(len(reading), 3) / 3  # short readings occur everywhere
    return [
        Word(surface, reading, word.role, word.token, word.left, word.right, word.cost, bonus)
        for word in (*common[: len(reading) - 1], *rivals)
    ]
