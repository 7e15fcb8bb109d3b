"""A year in the other calendar: 令和7年 for 2025ねん, and 2019年 for れいわがんねん."""

import re
from collections.abc import Iterator

from imeengine.text import kana
from imeengine_plugins.words.numbers.spoken import numbers_at

# Reading → name, first year and last. An era ends in the year in which the next begins.
_ERAS = {
    "れいわ": ("令和", 2019, 2118),
    "へいせい": ("平成", 1989, 2019),
    "しょうわ": ("昭和", 1926, 1989),
    "たいしょう": ("大正", 1912, 1926),
    "めいじ": ("明治", 1868, 1912),
}
_YEAR = re.compile(f"({'|'.join(_ERAS)})?(.+)ねん")


def era_years(year: int) -> Iterator[str]:
    for name, first, last in _ERAS.values():
        if first <= year <= last:
            yield f"{name}{year - first + 1 if year > first else '元'}年"


def _number(text: str) -> int | None:
    if text.isascii() and text.isdecimal():
        return int(text[:9])
    # Before ねん, four is よ.
    spelt = re.sub("よ$", "よん", "いち" if text == "がん" else text)
    return next(
        (each.whole for each in numbers_at(spelt, 0) if each.end == len(spelt) and not each.decimals), None
    )


def in_other_calendar(reading: str) -> list[str]:
    match = _YEAR.fullmatch(kana.narrow(reading))
    if not (match and (number := _number(match[2]))):
        return []
    return [f"{_ERAS[match[1]][1] + number - 1}年"] if match[1] else list(era_years(number))
