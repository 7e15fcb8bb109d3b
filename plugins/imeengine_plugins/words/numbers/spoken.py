"""Reads numbers that are spelt in kana, with their sound changes: さんぜん, はっぴゃく, いってんご."""

from collections.abc import Iterator
from typing import NamedTuple

from imeengine_plugins.words.numbers.kana_table import KanaTable

_DIGITS = {"いち": 1, "に": 2, "さん": 3, "よん": 4, "ご": 5, "ろく": 6, "なな": 7, "はち": 8, "きゅう": 9}
_DOUBLING = {"いっ": 1, "ろっ": 6, "はっ": 8}
CLIPPED = {"よ": 4, "し": 4, "く": 9}
_ZEROS = {"れい": 0, "ぜろ": 0}
_MOST_DECIMALS = 20


def _multiples(unit: int, name: str, changed: dict[str, int]) -> dict[str, int]:
    """`changed` has the irregular names. The regular ones are read too, since people type them."""
    multiples = {name: 1} | {digit + name: value for digit, value in _DIGITS.items() if value > 1} | changed
    return {spelling: value * unit for spelling, value in multiples.items()}


_THOUSANDS = _multiples(1000, "せん", {"いっせん": 1, "さんぜん": 3, "はっせん": 8})
_HUNDREDS = _multiples(100, "ひゃく", {"さんびゃく": 3, "ろっぴゃく": 6, "はっぴゃく": 8})
_HUNDREDS |= {name[:-1] + "っ": value for name, value in _HUNDREDS.items()}
_TENS = _multiples(10, "じゅう", {"しちじゅう": 7})
_TENS |= {name[:-2] + end: value for name, value in _TENS.items() for end in ("ゅっ", "っ")}

# A term is one digit times its place.
TERMS = KanaTable(_THOUSANDS | _HUNDREDS | _TENS | _DIGITS | {"しち": 7} | _DOUBLING | CLIPPED | _ZEROS)
MYRIADS = KanaTable({"まん": 10**4, "おく": 10**8, "ちょう": 10**12, "けい": 10**16, "がい": 10**20})
POINT = "てん"
DECIMALS = KanaTable(_DIGITS | _ZEROS | _DOUBLING | {"にー": 2, "ごー": 5})


class Spoken(NamedTuple):
    end: int
    whole: int
    decimals: str
    last: str
    """Its last term or myriad, as it was spelt."""
    last_value: int

    @property
    def is_doubling(self) -> bool:
        return self.last[-1] == "っ"

    @property
    def needs_counter(self) -> bool:
        """いっ, じゅっ and よ are no numbers by themselves."""
        return self.is_doubling or self.last in CLIPPED


def numbers_at(text: str, start: int) -> Iterator[Spoken]:
    """Yield every number that begins at `start`, the shorter ones too: さんぜんに may be 3000 and に."""
    return _after_myriad(text, start, 0, 10**24)


def _after_myriad(text: str, start: int, total: int, myriad: int) -> Iterator[Spoken]:
    for group in _groups(text, start, 10**4):
        if total and not group.whole:
            continue
        yield (number := group._replace(whole=total + group.whole) if total else group)
        if _can_precede(group, POINT) and text.startswith(POINT, group.end):
            yield from _fractions(text, number._replace(end=group.end + len(POINT)))
        for name, value in MYRIADS.at(text, group.end):
            if group.whole and value < myriad and _can_precede(group, name):
                yield (head := Spoken(group.end + len(name), total + group.whole * value, "", name, value))
                yield from _after_myriad(text, head.end, head.whole, value)


def _groups(text: str, start: int, below: int) -> Iterator[Spoken]:
    for name, value in TERMS.at(text, start):
        if value < below:
            yield (term := Spoken(start + len(name), value, "", name, value))
            if value >= 10 and not term.needs_counter:
                for rest in _groups(text, term.end, 10 ** (len(str(value)) - 1)):
                    if rest.whole:
                        yield rest._replace(whole=value + rest.whole)


def _can_precede(group: Spoken, name: str) -> bool:
    return not group.needs_counter or (group.is_doubling and name[0] in "ちけて")


def _fractions(text: str, number: Spoken) -> Iterator[Spoken]:
    for name, digit in DECIMALS.at(text, number.end):
        longer = Spoken(number.end + len(name), number.whole, number.decimals + str(digit), name, digit)
        yield longer
        if not longer.needs_counter and len(longer.decimals) < _MOST_DECIMALS:
            yield from _fractions(text, longer)
