"""Other ways to write a number, whether it is typed in digits or spelt in kana."""

import re
from collections.abc import Iterator

from imeengine.plugin_api.bases import CandidateSource
from imeengine.text import kana
from imeengine.text.numerals import MOST_DIGITS, digit_by_digit, in_kanji, with_myriads
from imeengine_plugins.words.numbers.spoken import CLIPPED, numbers_at

_DIGITS = re.compile(r"([0-9]+|[0-9]{1,3}(?:,[0-9]{3})+)(?:\.([0-9]+))?")


def _run(first: str, numbers: range) -> dict[int, str]:
    return {number: chr(ord(first) + index) for index, number in enumerate(numbers)}


_CIRCLED = {0: "⓪"} | _run("①", range(1, 21)) | _run("㉑", range(21, 36)) | _run("㊱", range(36, 51))
_BLACK = _run("❶", range(1, 11)) | _run("⓫", range(11, 21))
_BRACKETED = _run("⑴", range(1, 21))
_ROMAN, _SMALL_ROMAN = _run("Ⅰ", range(1, 13)), _run("ⅰ", range(1, 13))
# What can be said before a number, and the signs that it then asks for.
_SIGNS = {
    "まる": ("circled", [_CIRCLED, _BLACK, _run("㊀", range(1, 11))]),
    "ろーま": ("Roman", [_ROMAN, _SMALL_ROMAN]),
    "かっこ": ("bracketed", [_BRACKETED, _run("㈠", range(1, 11))]),
}
_NATIVE_COUNTS = ("ひと", "ふた", "みっ", "よっ", "いつ", "むっ", "なな", "やっ", "ここの")
_NATIVE = {f"{name}つ": (number, "つ") for number, name in enumerate(_NATIVE_COUNTS, 1)}
_NATIVE |= {"ひとり": (1, "人"), "ふたり": (2, "人"), "はたち": (20, "歳"), "ついたち": (1, "日")}


def _digits(reading: str) -> tuple[str, str] | None:
    """Return the digits before and after the point."""
    if match := _DIGITS.fullmatch(kana.narrow(reading)):
        return match[1].replace(",", ""), match[2] or ""
    whole = (
        number
        for number in numbers_at(reading, 0)
        if number.end == len(reading) and (number.last not in CLIPPED or number.whole > 9)
    )
    return next(((str(number.whole), number.decimals) for number in whole), None)


def _forms(whole: str, decimals: str) -> Iterator[tuple[str, str]]:
    fraction, kanji_fraction = (f".{decimals}", "点" + digit_by_digit(decimals)) if decimals else ("", "")
    is_quantity = (whole == "0" or whole[0] != "0") and len(whole) <= MOST_DIGITS
    yield whole + fraction, "half width"
    if is_quantity:
        yield in_kanji(whole) + kanji_fraction, "number"
    yield kana.wide(whole + fraction), "full width"
    if is_quantity:
        yield f"{int(whole):,}{fraction}", "number"
    if not decimals:
        yield from [(with_myriads(whole), "number")] if is_quantity else []
        yield digit_by_digit(whole), "digit by digit"
    if is_quantity and not decimals:
        yield in_kanji(whole, formal=True), "formal"
        for name in _SIGNS:
            yield from _signs(name, int(whole))


def _signs(name: str, number: int) -> list[tuple[str, str]]:
    note, tables = _SIGNS[name]
    return [(table[number], note) for table in tables if number in table]


class NumberForms(CandidateSource):
    """Other ways to write a number: 12, 十二, １２, ⑫."""

    learnable = True

    def candidates(self, reading: str) -> Iterator[tuple[str, str]]:
        if reading in _NATIVE:
            number, counter = _NATIVE[reading]
            yield from ((text + counter, note) for text, note in list(_forms(str(number), ""))[:3])
        elif digits := _digits(reading):
            yield from _forms(*digits)
        for name in _SIGNS:
            if reading.startswith(name) and (digits := _digits(reading[len(name) :])) and len(digits[0]) < 3:
                yield from _signs(name, int(digits[0]))
