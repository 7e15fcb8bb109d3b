"""Sentences as a person would type them."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from imeengine import Session, limits
from imeengine.text.romaji import STANDARD, to_kana
from imeengine.files.tables import Pair

_UNIT = re.compile("っ?.[ぁぃぅぇぉゃゅょ]?")
_UNUSUAL = re.compile("[lq]|c(?!h)|.*'|xn|wu|whu|j?y?yi")


@cache
def _keys(unit: str) -> str:
    """The shortest of the usual ways."""
    ways = [keys for keys, rule in STANDARD.rules.items() if rule == (unit, "") and not _UNUSUAL.match(keys)]
    if ways or len(unit) == 1:
        return min(ways, key=len, default=unit)
    rest = _keys(unit[1:])
    return (rest[0] if unit[0] == "っ" and re.match("[b-df-hj-mp-tv-z]", rest) else _keys(unit[0])) + rest


def keys_by_unit(reading: str) -> list[tuple[str, str]]:
    """Return each syllable with its keys. ん is one n wherever that is safe."""
    units = _UNIT.findall(reading)
    keys = [_keys(unit) for unit in units]
    for at, unit in enumerate(units):
        if unit.endswith("ん") and not re.match("[b-df-hj-mp-tv-xz]", "".join(keys[at + 1 : at + 2])):
            keys[at] += "n"
    return list(zip(units, keys, strict=True))


def keys_for(reading: str) -> str:
    return "".join(keys for _, keys in keys_by_unit(reading))


def typable(pairs: Iterable[Pair]) -> Iterator[Pair]:
    """Leave out sentences with spaces or Latin letters, and any that romaji cannot give."""
    for pair in pairs:
        reading = pair.reading
        is_plain = len(reading) < limits.COMPOSITION_CHARACTERS // 2 and not re.search(r"[\sA-Za-z]", reading)
        if is_plain and to_kana(keys_for(reading)) == reading:
            yield pair


def converted(session: Session, keys: Iterable[str]) -> str:
    """Return what Space gives, and commit nothing."""
    for key in (*keys, "space"):
        session.press(key)
    text = "".join(session.view().segments)
    while session.view().mode != "idle":
        session.press("escape")
    return text
