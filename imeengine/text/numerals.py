"""Ways to write a number that is given as digits."""

from collections.abc import Iterator

_DIGITS = "〇一二三四五六七八九"
_PLACES = ("千", "百", "十", "")
_MYRIADS = ("", "万", "億", "兆", "京", "垓", "秭", "穣", "溝", "澗", "正", "載", "極")
_FORMAL = str.maketrans("一二三十万", "壱弐参拾萬")
MOST_DIGITS = 4 * len(_MYRIADS)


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


def with_myriads(digits: str) -> str:
    """12000 → 1万2000."""
    return "".join(group.lstrip("0") + unit for group, unit in _groups(digits)) or "0"


def digit_by_digit(digits: str) -> str:
    """105 → 一〇五."""
    return "".join(_DIGITS[int(digit)] for digit in digits)
