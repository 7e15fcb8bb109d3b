"""Which counters can follow a number, and how the two change each other's sound."""

from collections.abc import Iterator
from typing import NamedTuple

from imeengine.text import kana
from imeengine_plugins.words.numbers.kana_table import KanaTable
from imeengine_plugins.words.numbers.spoken import Spoken

# The common counters, by their plain reading. The lexicon knows how they are written.
_PLAIN = (
    "えん い ねん がつ にち にん じ じょう じげん びょう ばん ばい ぶ ぶん ぎょう ごう だい だん ど どる "
    "まい めい めん もん もじ わ わり りょう れつ れん わっと めーとる みり ぐらむ りっとる ゆーろ "
    "いんち ばいと びっと めが ぎが ぼると まいる "
    "かい かげつ かしょ かこく かいせん き きゃく きゅう きょく くみ けた けん こ こう きろ かろりー "
    "さい さつ さら しあい しな しゃ しゅ しゅう しょう しょく せい せき せたい そく せんち せっと "
    "たい ちゃく ちょう つう つぶ つぼ てき てん とう とおり とん ちーむ "
    "はい はく はこ はつ はん ひき ひょう ひん ふくろ ふん へん ほ ほん ぱーせんと ぺーじ ぽいんと ぱっく"
)
# After ん these take a voiced sound (さんぼん), and the others in h take p (さんぷん).
_VOICED = {"はい": "ばい", "ひき": "びき", "ひょう": "びょう", "ほん": "ぼん", "はこ": "ばこ"}
_VOICED |= {"かい": "がい", "けん": "げん", "そく": "ぞく", "わ": "ば"}
_P_SOUNDS = str.maketrans("はひふへほ", "ぱぴぷぺぽ")
# The kanji that a changed reading can stand for.
_KANJI = {
    "はい": "杯敗",
    "はく": "泊拍",
    "はこ": "箱",
    "はつ": "発",
    "はん": "班版",
    "ひき": "匹",
    "ひょう": "票",
}
_KANJI |= {"ひん": "品", "ふくろ": "袋", "ふん": "分", "へん": "編遍辺", "ほ": "歩", "ほん": "本"}
_KANJI |= {"かい": "階", "けん": "軒", "そく": "足", "わ": "羽把"}
AFTER_CLIPPED = {"よ": ("えん", "ねん", "にん", "じ", "じょう", "じげん"), "し": ("がつ",)}
AFTER_CLIPPED["く"] = ("がつ", "じ", "にち", "にん", "ねん")
_MONTHS = 12

# These days are counted by the native numerals.
_DAYS = {"ふつ": 2, "みっ": 3, "よっ": 4, "いつ": 5, "むい": 6, "なの": 7, "よう": 8, "ここの": 9, "とお": 10}
_DAYS |= {"じゅうよっ": 14, "はつ": 20, "にじゅうよっ": 24}


class Counter(NamedTuple):
    heard: str
    plain: str
    kanji: str = ""
    """If its sound has changed: what it can be."""


_DAY, _FIRST_DAY = Counter("か", "にち", "日"), Counter("たち", "にち", "日")
_PERSON, _AGE = Counter("り", "にん", "人"), Counter("ち", "さい", "歳")
NATIVE = KanaTable(
    {stem + _DAY.heard: (value, _DAY) for stem, value in _DAYS.items()}
    | {"ついたち": (1, _FIRST_DAY), "はたち": (20, _AGE)}
)


def _forms(plain: str) -> Iterator[Counter]:
    yield Counter(plain, plain)
    if plain in _VOICED:
        yield Counter(_VOICED[plain], plain, _KANJI[plain])
    if plain[0] in "はひふへほわ" and plain in _KANJI:
        yield Counter(
            "ぱ" if plain == "わ" else plain[0].translate(_P_SOUNDS) + plain[1:], plain, _KANJI[plain]
        )


def _by_sound() -> dict[str, list[Counter]]:
    table: dict[str, list[Counter]] = {}
    for plain in _PLAIN.split():
        for counter in _forms(plain):
            table.setdefault(counter.heard, []).append(counter)
    return table


COUNTERS = KanaTable(_by_sound())
CHANGED = [
    item.heard
    for items in (*_by_sound().values(), (_DAY, _FIRST_DAY, _PERSON))
    for item in items
    if item.kanji
]


def _doubles(last_value: int, counter: Counter) -> bool:
    """Whether a number that ends so can double the counter's first consonant: いっかい, but not ろっさい."""
    first = counter.heard[0]
    if last_value in (1, 8) or (last_value % 10 == 0 and 0 < last_value < 100):
        return first in "かきくけこさしすせそたちつてとぱぴぷぺぽ"
    return (last_value == 6 or 100 <= last_value < 1000) and first in "かきくけこぱぴぷぺぽ"


def _follows_n(last_value: int, counter: Counter) -> bool:
    """Whether the counter has the sound that it takes after さん, せん or まん. よん changes only to p."""
    if counter.heard == _VOICED.get(counter.plain):
        return last_value == 3 or 1000 <= last_value <= 10**4
    return counter.plain not in _VOICED and (last_value in (3, 4) or 1000 <= last_value <= 10**4)


def _fits(number: Spoken, counter: Counter) -> bool:
    if counter.plain == "がつ" and not 1 <= number.whole <= _MONTHS:
        return False
    if number.is_doubling:
        return _doubles(number.last_value, counter)
    if number.needs_counter:
        return counter.heard in AFTER_CLIPPED[number.last]
    return not counter.kanji or _follows_n(number.last_value, counter)


def after_spoken(text: str, number: Spoken) -> list[Counter]:
    """Return the counters that `text` has after a number spelt in kana."""
    return [
        counter for _, found in COUNTERS.at(text, number.end) for counter in found if _fits(number, counter)
    ]


def after_digits(text: str, end: int, digits: str) -> list[Counter]:
    """Return the counters that `text` has after digits. People type them with the sound that they say."""
    significant = digits.rstrip("0")
    zeros = len(digits) - len(significant)
    last_value = int(significant[-1:] or 0) * 10 ** min(zeros, 4)
    counters = [
        counter
        for _, found in COUNTERS.at(text, end)
        for counter in found
        if not counter.kanji or _doubles(last_value, counter) or _follows_n(last_value, counter)
    ]
    value = int(digits) if len(digits) <= 2 else 0
    is_day = value in _DAYS.values() and not kana.narrow(text[end : end + 3]).startswith(
        f"か{value + 1}"
    )  # 5か6
    native = ((_DAY, is_day), (_FIRST_DAY, value == 1), (_PERSON, value in (1, 2)))
    return counters + [counter for counter, fits in native if fits and text.startswith(counter.heard, end)]
