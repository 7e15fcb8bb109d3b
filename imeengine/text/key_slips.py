"""What a slip of one key does to romaji, and so what may have been meant."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import islice, product
from typing import NamedTuple

from imeengine.text.romaji import STANDARD

REPAIR = "repair"
"""The note of a word or a candidate that is not what was typed."""
# Habits, more than slips: these come of typing Hepburn spelling.
MEANT = {
    # konnichiha gives こんいちは
    **{"ん" + vowel: "ん" + meant for vowel, meant in zip("あいうえお", "なにぬねの", strict=True)},
    # kinyoubi gives きにょうび, and konnyaku gives こんやく
    **{"に" + small: "ん" + large for small, large in zip("ゃゅょ", "やゆよ", strict=True)},
    **{"ん" + large: "んに" + small for small, large in zip("ゃゅょ", "やゆよ", strict=True)},
    # shimbun gives しmぶん, and samma gives さっま
    **{"m" + letter: "ん" + letter for letter in "ばびぶべぼぱぴぷぺぽ"},
    **{"っ" + letter: "ん" + letter for letter in "まみむめも"},
    # konnnnitiha gives こんんいちは
    **{"んん" + vowel: "ん" + meant for vowel, meant in zip("あいうえお", "なにぬねの", strict=True)},
    "んん": "ん",
    "っっ": "っ",
}
_ROWS = ("1234567890-", "qwertyuiop", "asdfghjkl;", "zxcvbnm,./")
# Each row of a keyboard is set a little to the right of the one above.
NEIGHBOURS = {
    key: "".join(
        _ROWS[row + down][column + right : column + right + 1]
        for down, right in ((0, -1), (0, 1), (-1, 0), (-1, 1), (1, -1), (1, 0))
        if 0 <= row + down < len(_ROWS) and column + right >= 0
    )
    for row, keys in enumerate(_ROWS)
    for column, key in enumerate(keys)
}
# In nats, beside each other. There are more neighbours to strike than ways to drop or swap.
_DROPPED, _SWAPPED, _STRUCK = 0.0, 0.0, 2.0
_OFTEN_DROPPED = "aiueohysn-"
_HABIT = re.compile("|".join(MEANT))
_UNIT = re.compile(".[ぁぃぅぇぉゃゅょ]?")
_LETTER = re.compile("[a-z]")
# Vowels always make kana, so what a slip leaves is a few consonants. After a digit they are a unit: 5cm.
_STRAYS = re.compile("(?<![A-Za-z0-9])[b-df-hj-np-tv-z]{1,3}(?![A-Za-z0-9])")
_BEFORE = re.compile(r"[ぁ-ゖー、。][ぁぃぅぇぉゃゅょっん]?\Z")
_AFTER = re.compile("[っん]?[ぁ-ゖー、。](?:[ぁぃぅぇぉゃゅょ]|[b-df-hj-np-tv-z]{1,2}(?![a-z])[ぁ-ゖ]?)?")
_MOST_SPELLINGS = 8


class Repair(NamedTuple):
    """A stretch of the reading, and the kana that were meant there."""

    start: int
    end: int
    meant: str
    nats: float
    """How much less likely than the likeliest kind of slip."""


def has_strays(reading: str) -> bool:
    return _STRAYS.search(reading) is not None


def repaired(reading: str) -> str:
    """Return the reading with everything that could be a habit taken for one."""
    return _HABIT.sub(lambda slip: MEANT[slip[0]], reading)


def one_key_away(keys: str) -> Iterator[tuple[str, float]]:
    """Yield the keys that one slip would have turned into these, and its price."""
    for at in range(len(keys) + 1):
        head, key, tail = keys[:at], keys[at : at + 1], keys[at + 1 :]
        yield from ((head + dropped + key + tail, _DROPPED) for dropped in _OFTEN_DROPPED + key)
        if tail:
            yield head + tail[0] + key + tail[1:], _SWAPPED
        near = NEIGHBOURS.get(key, "")
        yield from ((head + meant + tail, _STRUCK) for meant in near)
        if key and set(head[-1:] + tail[:1]) & set(near + key):
            yield head + tail, _STRUCK


@lru_cache(maxsize=4096)
def as_kana(keys: str) -> str:
    """Return "" if the keys leave letters."""
    pieces, pending = STANDARD.read(keys)
    text = "".join([piece.text for piece in pieces + STANDARD.flush(pending)])
    return "" if _LETTER.search(text) else text


@cache
def _ways_to_type() -> dict[str, list[str]]:
    """The usual ways come first. A slip can also make an unusual one, such as ca for か."""
    ways = defaultdict(list)
    for keys, (text, pending) in STANDARD.rules.items():
        if not pending and "'" not in keys and keys != "xn":
            ways[text].append(keys)
    return {
        text: sorted(keys, key=lambda way: bool(re.match("[lqw]|c(?!h)", way))) for text, keys in ways.items()
    }


def _spellings(text: str) -> Iterator[str]:
    """Yield keys that give this text."""
    ways = _ways_to_type()
    units = [part for unit in _UNIT.findall(text) for part in ([unit] if unit in ways else unit)]
    for parts in islice(product(*(["*"] if unit == "っ" else ways.get(unit, [unit]) for unit in units)), 64):
        keys = re.sub(r"\*(?=([b-df-hj-mp-tv-z]))", r"\1", "".join(parts)).replace("*", "xtu")
        pieces, pending = STANDARD.read(keys)
        if "".join([piece.text for piece in pieces + STANDARD.flush(pending)]) == text:
            yield keys


@lru_cache(maxsize=1024)
def _repairs_of(window: str) -> list[Repair]:
    prices: dict[str, float] = {}
    for keys in islice(_spellings(window), _MOST_SPELLINGS):
        for meant, nats in one_key_away(keys):
            if text := as_kana(meant):
                prices[text] = min(nats, prices.get(text, nats))
    return [_trimmed(window, text, nats) for text, nats in prices.items()]


def _trimmed(typed: str, meant: str, nats: float) -> Repair:
    """Leave out what the two share at their ends, but keep a character of each."""
    start, end = 0, len(typed)
    while min(end - start, len(meant)) > 1 and typed[start] == meant[0]:
        start, meant = start + 1, meant[1:]
    while min(end - start, len(meant)) > 1 and typed[end - 1] == meant[-1]:
        end, meant = end - 1, meant[:-1]
    return Repair(start, end, meant, nats)


def stray_repairs(reading: str) -> Iterator[Repair]:
    """Yield the repairs that turn stray letters into kana. A slip reaches a syllable to either side."""
    for stray in _STRAYS.finditer(reading):
        before = _BEFORE.search(reading[max(0, stray.start() - 2) : stray.start()])
        after = _AFTER.match(reading[stray.end() :])
        if before or after:
            start = stray.start() - len(before[0] if before else "")
            for repair in _repairs_of(reading[start : stray.end() + (after.end() if after else 0)]):
                yield repair._replace(start=start + repair.start, end=start + repair.end)
