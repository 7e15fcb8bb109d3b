"""Other ways to write digits."""

import re
from collections.abc import Iterable, Iterator

from imeengine.plugin_api.kinds import CandidateSource
from imeengine.text import kana
from imeengine.text.numerals import MOST_DIGITS, digit_by_digit, in_kanji, with_myriads

_ROMAN = "ⅠⅡⅢⅣⅤⅥⅦⅧⅨⅩⅪⅫ"
_CIRCLED_UP_TO = 20


def numbers(reading: str) -> Iterator[tuple[str, str]]:
    typed = kana.narrow(reading)
    if not re.fullmatch(r"[0-9]+|[0-9]{1,3}(,[0-9]{3})+", typed):
        return
    digits = typed.replace(",", "")
    yield typed, "half width"
    yield kana.wide(typed), "full width"
    is_quantity = (digits == "0" or digits[0] != "0") and len(digits) <= MOST_DIGITS
    if is_quantity:
        yield in_kanji(digits), "number"
        yield f"{int(digits):,}", "number"
        yield with_myriads(digits), "number"
    yield digit_by_digit(digits), "digit by digit"
    if is_quantity:
        yield in_kanji(digits, formal=True), "formal"
        if 1 <= int(digits) <= _CIRCLED_UP_TO:
            yield chr(ord("①") + int(digits) - 1), "circled"
        if 1 <= int(digits) <= len(_ROMAN):
            yield _ROMAN[int(digits) - 1], "Roman"


class NumberForms(CandidateSource):
    """Other ways to write digits: 十二, １２, ⑫."""

    def candidates(self, reading: str) -> Iterable[tuple[str, str]]:
        return numbers(reading)
