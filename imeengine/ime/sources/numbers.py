"""Other ways to write digits."""

import re
from collections.abc import Iterator

from imeengine.text import kana

_DIGITS = "〇一二三四五六七八九"
_PLACES = ("千", "百", "十", "")
_MYRIADS = ("", "万", "億", "兆", "京", "垓", "秭", "穣", "溝", "澗", "正", "載", "極")
_FORMAL = str.maketrans("一二三十万", "壱弐参拾萬")
_ROMAN = "ⅠⅡⅢⅣⅤⅥⅦⅧⅨⅩⅪⅫ"
_CIRCLED_UP_TO = 20


def _groups(digits: str) -> Iterator[tuple[str, str]]:
    """Yield each group of four digits that is not zero, with its unit."""
    count = -(-len(digits) // 4)
    padded = digits.zfill(4 * count)
    for index in range(count):
        if (group := padded[4 * index : 4 * index + 4]) != "0000":
            yield group, _MYRIADS[count - 1 - index]


def _spell(group: str, says_one: bool) -> str:
    return "".join(
        ("" if digit == "1" and place and not says_one else _DIGITS[int(digit)]) + place
        for digit, place in zip(group, _PLACES, strict=True)
        if digit != "0"
    )


def in_kanji(digits: str, formal: bool = False) -> str:
    text = "".join(_spell(group, formal) + unit for group, unit in _groups(digits)) or "零"
    return text.translate(_FORMAL) if formal else text


def numbers(reading: str) -> Iterator[tuple[str, str]]:
    typed = kana.narrow(reading)
    if not re.fullmatch(r"[0-9]+|[0-9]{1,3}(,[0-9]{3})+", typed):
        return
    digits = typed.replace(",", "")
    yield typed, "half width"
    yield kana.wide(typed), "full width"
    is_quantity = (digits == "0" or digits[0] != "0") and len(digits) <= 4 * len(_MYRIADS)
    if is_quantity:
        yield in_kanji(digits), "number"
        yield f"{int(digits):,}", "number"
        yield "".join(group.lstrip("0") + unit for group, unit in _groups(digits)) or "0", "number"
    yield "".join(_DIGITS[int(digit)] for digit in digits), "digit by digit"
    if is_quantity:
        yield in_kanji(digits, formal=True), "formal"
        if 1 <= int(digits) <= _CIRCLED_UP_TO:
            yield chr(ord("①") + int(digits) - 1), "circled"
        if 1 <= int(digits) <= len(_ROMAN):
            yield _ROMAN[int(digits) - 1], "Roman"
