"""Makes sentences with amounts, dates, times and counts. The frames are model-written.

Numbers are spelt here from their values, with none of the engine's tables, which read the other way.
"""

import random
import unicodedata
from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

_NAMES = ("", "いち", "に", "さん", "よん", "ご", "ろく", "なな", "はち", "きゅう")
_CHANGED = {"さんひゃく": "さんびゃく", "ろくひゃく": "ろっぴゃく", "はちひゃく": "はっぴゃく"}
_CHANGED |= {"さんせん": "さんぜん", "はちせん": "はっせん"}
_DAYS = {
    2: "ふつか",
    3: "みっか",
    4: "よっか",
    5: "いつか",
    6: "むいか",
    7: "なのか",
    8: "ようか",
    9: "ここのか",
}
_DAYS |= {10: "とおか", 14: "じゅうよっか", 20: "はつか", 24: "にじゅうよっか"}
_K = {"いち": "いっ", "ろく": "ろっ", "はち": "はっ", "じゅう": "じゅっ", "ゃく": "ゃっ"}
_S = {"いち": "いっ", "はち": "はっ", "じゅう": "じゅっ"}


class Unit(NamedTuple):
    """A counter, with the endings that a number changes before it, and its own sound after っ and ん."""

    texts: str
    reading: str
    endings: dict[str, str]
    doubled: str = ""
    after_n: str = ""


class Sample(NamedTuple):
    reading: str
    texts: list[str]


def _spell(value: int, names: tuple[str, ...], places: list[str], myriads: list[str]) -> str:
    text = ""
    for power in reversed(range(len(myriads))):
        if group := value // 10 ** (4 * power) % 10**4:
            for digit, place in zip(map(int, f"{group:04}"), places, strict=True):
                term = (names[digit] if digit > 1 or not place else "") + place if digit else ""
                text += _CHANGED.get(term, term)
            text += myriads[power]
    return text


def in_kana(value: int) -> str:
    text = _spell(value, _NAMES, ["せん", "ひゃく", "じゅう", ""], ["", "まん", "おく", "ちょう"])
    for ending, doubled in _S.items():
        text = text.replace(ending + "ちょう", doubled + "ちょう")
    return text


def written(value: int) -> list[str]:
    myriads = ["", "万", "億", "兆"]
    groups = [(value // 10 ** (4 * power) % 10**4, myriads[power]) for power in (3, 2, 1, 0)]
    mixed = "".join(f"{group}{myriad}" for group, myriad in groups if group)
    return [_spell(value, tuple(" 一二三四五六七八九"), ["千", "百", "十", ""], myriads), str(value), mixed]


def counted(value: int, unit: Unit, in_digits: bool) -> Sample:
    number, counter = in_kana(value), unit.reading
    for ending, changed in unit.endings.items():
        if number.endswith(ending):
            number = number.removesuffix(ending) + changed
            break
    if number.endswith("っ"):
        counter = unit.doubled or counter
    elif number.endswith("ん") and (not number.endswith("よん") or unit.after_n == unit.doubled):
        counter = unit.after_n or counter
    if unit.reading.startswith("にち") and value in _DAYS:
        number, counter = _DAYS[value][:-1], "か" + unit.reading.removeprefix("にち")
    if unit.reading == "にん" and value < 3:
        number, counter = ("ひと", "ふた")[value - 1], "り"
    texts = [form + text for form in written(value) for text in unit.texts.split()]
    return Sample((str(value) if in_digits else number) + counter, texts)


_YO = {"よん": "よ"}
_YEN, _YEAR, _PEOPLE = Unit("円", "えん", _YO), Unit("年", "ねん", _YO), Unit("人", "にん", _YO)
_MONTH = Unit("月", "がつ", {"よん": "し", "なな": "しち", "きゅう": "く"})
_DAY = Unit("日", "にち", {"なな": "しち", "きゅう": "く"})
_HOUR = Unit("時", "じ", {"よん": "よ", "なな": "しち", "きゅう": "く"})
_MINUTE = Unit("分", "ふん", _K, "ぷん", "ぷん")
# Each is the unit, and then frames: the kana before the count and after it.
_COUNTS = [
    (Unit("本", "ほん", _K, "ぽん", "ぼん"), "えんぴつを|かいました きが|ある"),
    (Unit("匹", "ひき", _K, "ぴき", "びき"), "ねこが|います さかなを|つった"),
    (Unit("杯", "はい", _K, "ぱい", "ばい"), "みずを|のんだ"),
    (Unit("個", "こ", _K), "たまごを|つかいます のこりは|です"),
    (Unit("回", "かい", _K), "れんしゅうを|くりかえした"),
    (Unit("階", "かい", _K), "びるの|にあります"),
    (Unit("件", "けん", _K), "といあわせが|ありました"),
    (Unit("冊", "さつ", _S), "ほんを|よんだ"),
    (Unit("歳 才", "さい", _S), "ことしで|になります"),
    (Unit("枚", "まい", {}), "しゃしんを|とった かみが|ひつようです"),
    (Unit("台", "だい", {}), "くるまが|ならんでいる"),
    (Unit("泊", "はく", _K, "ぱく", "ぱく"), "ほてるに|しました"),
    (Unit("ヶ月 か月 カ月 ヵ月", "かげつ", _K), "かんせいまで|かかる"),
    (Unit("週間", "しゅうかん", _S), "きげんは|です"),
    (Unit("時間", "じかん", _HOUR.endings), "さぎょうに|かかった"),
    (Unit("日間", "にちかん", {}), "きかんは|です"),
    (Unit("日目", "にちめ", {}), "きょうで|です"),
    (_MINUTE, "あと|でつきます えきから|ほどあるく"),
    (_PEOPLE, "さんかしゃは|でした がくせいが|あつまった"),
]
_AMOUNTS = ("ごうけいは|です", "かいひとして|をはらった", "|かかりました")
_DATES = ("しめきりは|です", "|にかいさいします", "かいぎを|にへんこうする")
_TIMES = ("あしたの|にあいましょう", "でんしゃは|にでます", "|からはじめます")
_Parts = tuple[list[tuple[int, Unit]], tuple[str, ...]]


def _amount(draw: random.Random) -> _Parts:
    return [(draw.randrange(1, 10 ** draw.randint(1, 5)) * 10 ** draw.randint(1, 8), _YEN)], _AMOUNTS


def _date(draw: random.Random) -> _Parts:
    parts = [(draw.randint(1950, 2050), _YEAR), (draw.randint(1, 12), _MONTH), (draw.randint(2, 28), _DAY)]
    return parts[draw.randrange(2) :], _DATES


def _time(draw: random.Random) -> _Parts:
    return [(draw.randint(1, 23), _HOUR), (draw.randint(1, 59), _MINUTE)][: draw.randint(1, 2)], _TIMES


def _count(draw: random.Random) -> _Parts:
    unit, frames = draw.choice(_COUNTS)
    return [(draw.randint(1, draw.choice((10, 10, 30, 300))), unit)], tuple(frames.split())


KINDS: dict[str, Callable[[random.Random], _Parts]] = {
    "amounts": _amount,
    "dates": _date,
    "times": _time,
    "counts": _count,
}


class Sentence(NamedTuple):
    reading: str
    texts: list[str]
    """Each way to write the quantity."""

    def is_right(self, output: str) -> bool:
        """The quantity must be whole, with no numeral left over. The frame may be spelt otherwise."""
        output = unicodedata.normalize("NFKC", output)
        numerals = "0123456789〇一二三四五六七八九十百千万億兆"
        rests = (output.replace(text, "", 1) for text in self.texts if text in output)
        return any(not set(rest) & set(numerals) for rest in rests)


def sentences(kind: str, count: int, seed: int = 0) -> Iterator[Sentence]:
    """One in four has its numbers typed as digits."""
    draw = random.Random(f"{kind}{seed}")
    for _ in range(count):
        parts, frames = KINDS[kind](draw)
        in_digits = draw.random() < 0.25
        samples = [counted(value, unit, in_digits) for value, unit in parts]
        before, after = draw.choice(frames).split("|")
        reading = before + "".join(sample.reading for sample in samples) + after
        yield Sentence(reading, list(map("".join, product(*(sample.texts for sample in samples)))))
