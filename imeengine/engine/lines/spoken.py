"""Pronunciations, as speech recognisers and Braille write them: ワタシワ トーキョーエ.

Nothing is rewritten, since わ may well be わ. The lattice gets the words of both spellings.
"""

import re

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.respelling import Replacement, Respelt, respelt

_ROWS = {
    "あ": "あかがさざただなはばぱまやらわぁゃゎ",
    "い": "いきぎしじちぢにひびぴみりぃ",
    "う": "うくぐすずつづぬふぶぷむゆるぅゅゔ",
    "え": "えけげせぜてでねへべぺめれぇ",
    "お": "おこごそぞとどのほぼぽもよろをぉょ",
}
_VOWEL = {letter: vowel for vowel, row in _ROWS.items() for letter in row}
# How a long vowel is typed, the commoner way first.
_LENGTHENED = {"あ": "あ", "い": "い", "う": "う", "え": "いえ", "お": "うお"}
_SAME_SOUND = {
    "わ": [Replacement("は", shown="は")],
    "え": [Replacement("へ", shown="へ")],
    "お": [Replacement("を")],
    "ず": [Replacement("づ")],
    "じ": [Replacement("ぢ")],
}
# For a long vowel that romaji does not show, as in Tokyo: one nat, or five in a line that shows others.
_UNMARKED_COST, _UNMARKED_AMONG_MARKED_COST = 500, 2500
_LONG_VOWEL = re.compile(f"ー|[{_ROWS['お']}{_ROWS['う']}]う")


def _vowels(reading: str) -> list[str]:
    """Return the vowel that sounds before each letter."""
    vowels = [""]
    for letter in reading:
        vowels.append(vowels[-1] if letter == "ー" else _VOWEL.get(letter, ""))
    return vowels[:-1]


def as_typed(reading: str) -> str:
    """Return the likeliest typed spelling, letter for letter, in which to look for numbers and user words."""
    pairs = zip(reading, _vowels(reading), strict=True)
    return "".join([_LENGTHENED[vowel][0] if letter == "ー" and vowel else letter for letter, vowel in pairs])


def _replacements(reading: str, is_romaji: bool) -> dict[int, list[Replacement]]:
    length_cost = _UNMARKED_AMONG_MARKED_COST if _LONG_VOWEL.search(reading) else _UNMARKED_COST
    found = {}
    for at, (letter, vowel) in enumerate(zip(reading, _vowels(reading), strict=True)):
        others = list(_SAME_SOUND.get(letter, ()))
        if vowel and letter in ("ー", vowel):
            others += [Replacement(typed) for typed in _LENGTHENED[vowel] if typed != letter]
        if letter == "ゆ" and reading[at + 1 : at + 2] in ("ー", "う"):  # 言う
            others.append(Replacement("い"))
        if is_romaji:
            others += _in_romaji(reading, at, length_cost)
        if others:
            found[at] = others
    return found


def _in_romaji(reading: str, at: int, length_cost: int) -> list[Replacement]:
    """Romaji has no ー, and often leaves out the apostrophe of kin'yōbi and the marks of Tōkyō."""
    letter, vowel = reading[at], _VOWEL.get(reading[at], "")
    others = []
    if at and letter in "いうえお" and letter in _LENGTHENED.get(_VOWEL.get(reading[at - 1], ""), ""):
        others.append(Replacement("ー"))
    if at and letter in "なにぬねの":
        others.append(Replacement("ん" + _VOWEL[letter], cost=_UNMARKED_COST))
    if at and reading[at : at + 2] in ("にゃ", "にゅ", "にょ"):
        others.append(Replacement("ん"))
    forms = [letter]
    if reading[at - 1 : at + 1] in ("にゃ", "にゅ", "にょ"):
        forms.append(chr(ord(letter) + 1))  # the full-sized kana
        others.append(Replacement(forms[1]))
    lengths = "ー" + (_LENGTHENED[vowel] if vowel in "うお" else "") if vowel else ""
    return others + [Replacement(form + length, cost=length_cost) for form in forms for length in lengths]


def spoken_words(lexicon: Lexicon, reading: str, is_romaji: bool) -> tuple[list[Respelt], list[Placed]]:
    """Return stretches that have all the words of another reading, and words with a particle は or へ."""
    stretches, placed = [], []
    for item in respelt(lexicon, reading, _replacements(reading, is_romaji), range(len(reading))):
        if not item.shown:
            stretches.append(item)
            continue
        placed += [
            Placed(item.start, item.end, word)
            for word in lexicon.words_of_number(item.reading, reading[item.start : item.end])
            if item.shown[0] in word.surface[word.role != "function" :]
        ]
    return stretches, placed
