"""Words that are typed partly in kanji: ちょう戦 for 挑戦."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.respelling import Replacement, respelt
from imeengine.lexicon.shipped_tables import shipped_table

_KANJI = re.compile("[一-鿿]")
_JOINT = re.compile("(?<=[ぁ-ゖ])[一-鿿]|(?<=[一-鿿])[ぁ-ゖ]")
_LONGEST_BEFORE_A_JOINT = 5  # characters of the word
_COMMONEST_READING = 4  # kana; a kanji's longer readings do not occur in compounds
_VOICED = dict(
    zip("かきくけこさしすせそたちつてとはひふへほ", "がぎぐげござじずぜぞだぢづでどばびぶべぼ", strict=True)
)
_HALF_VOICED = dict(zip("はひふへほ", "ぱぴぷぺぽ", strict=True))
# Most kana beside a kanji are particles and endings, and a writer who chose that spelling may want it.
REWRITING_NATS = 6.0


@cache
def _readings_by_kanji() -> dict[str, list[str]]:
    table: dict[str, list[str]] = {}
    for reading, [listed] in shipped_table("kanji").items():
        for kanji in listed if len(reading) <= _COMMONEST_READING else ():
            table.setdefault(kanji, []).append(reading)
    return table


@lru_cache(maxsize=4096)
def _replacements(kanji: str) -> list[Replacement]:
    """In a compound, a reading's first sound may be voiced and its last clipped."""
    plain = _readings_by_kanji().get(kanji, [])
    forms = {
        table.get(each[0], each[0]) + each[1:] for each in plain for table in ({}, _VOICED, _HALF_VOICED)
    }
    forms |= {each[:-1] + "っ" for each in forms if len(each) > 1 and each[-1] in "きくちつ"}
    return [Replacement(form, shown=kanji) for form in sorted(forms)]


def half_converted_words(lexicon: Lexicon, reading: str) -> Iterator[Placed]:
    """Yield the words that keep the kanji of a stretch, and write more of it in kanji."""
    joints = [match.start() for match in _JOINT.finditer(reading)]
    starts = sorted({start for at in joints for start in range(max(0, at - _LONGEST_BEFORE_A_JOINT), at)})
    replacements = {match.start(): _replacements(match[0]) for match in _KANJI.finditer(reading) if joints}
    for item in respelt(lexicon, reading, replacements, starts):
        typed = reading[item.start : item.end]
        if len(typed) == len(item.shown):
            continue
        for word in lexicon.words_of_number(item.reading, typed):
            if _extends(word.surface, typed, item.shown):
                yield Placed(item.start, item.end, word.retyped(typed, -REWRITING_NATS))


def _extends(surface: str, typed: str, kanji: str) -> bool:
    written = _KANJI.findall(surface)
    if len(written) <= len(kanji) or not set(kanji) <= set(written):
        return False
    return bool(re.fullmatch(re.sub("[ぁ-ゖー]+", ".+", typed), surface))
