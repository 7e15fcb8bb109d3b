"""Reads Japanese as it is romanised for people, in Hepburn or Kunrei: Watashi wa Tōkyō e ikimasu.

Keys, which romaji.py reads, differ: there a capital starts a Latin word, and nn is one ん.
"""

import re
import unicodedata
from collections.abc import Iterator

from imeengine.text.romaji import STANDARD

Pieces = list[tuple[str, int]]
_SYLLABLES = {
    keys: letters
    for keys, (letters, pending) in STANDARD.rules.items()
    if not pending and re.fullmatch("([kgsztdnhbpmr]y?|sh|ch|ts|[jfvyw])?[aiueo]", keys)
}
_LONG_MARKS = "\u0302\u0304"  # a circumflex and a macron
_LETTER = f"[A-Za-zāīūēōâîûêôĀĪŪĒŌÂÎÛÊÔ{_LONG_MARKS}]"
_TOKEN = re.compile(f"(?s)({_LETTER}+(?:['’-]{_LETTER}+)*)|.")
_LONG = re.compile(f"[{_LONG_MARKS}]|(?<=o)h(?![aiueoy])")  # Ohno, as in passports
_SIGNS = {".": "。", ",": "、", "?": "？", "!": "！", "[": "「", "]": "」", "“": "「", "”": "」"}


def pieces(text: str) -> Iterator[tuple[str, int]]:
    """Yield kana, each with the number of characters that made it. What is no Japanese word stays."""
    is_all_capitals, is_quoting = text.isupper() and len(text.split()) > 1, False
    for match in _TOKEN.finditer(text):
        token, at = match[0], match.start()
        if match[1]:
            is_acronym = token.isupper() and not is_all_capitals and (len(token) > 1 or token not in "AIUEO")
            yield from (not is_acronym and _word(token)) or [(token, len(token))]
        elif token == '"':
            yield "「" if (is_quoting := not is_quoting) else "」", 1
        else:
            is_in_a_number = token in ".," and text[at - 1 : at].isdigit() and text[at + 1 : at + 2].isdigit()
            yield token if is_in_a_number else _SIGNS.get(token, token), 1


def _word(word: str) -> Pieces:
    """Return nothing if it cannot be Japanese."""
    # Each letter of `plain` has its length in `word`, which is 0 for a mark that was part of a letter.
    apart = [unicodedata.normalize("NFD", letter).lower() for letter in word]
    plain, lengths = "".join(apart), [int(not at) for letters in apart for at in range(len(letters))]
    found: Pieces = []
    at = 0
    while at < len(plain):
        letters, size = _next_sound(plain, at)
        length = sum(lengths[at : at + size])
        if plain[at] in "'’-":
            letters, length = found[-1][0], found.pop()[1] + 1
        elif not letters:
            return []
        found.append((letters, length))
        at += size
    return found


def _next_sound(plain: str, at: int) -> tuple[str, int]:
    for size in (3, 2, 1):
        if letters := _SYLLABLES.get(syllable := plain[at : at + size]):
            mark = _LONG.match(plain, at + len(syllable))
            return letters + "ー" * bool(mark), len(syllable) + bool(mark)
    letter, following = plain[at], plain[at + 1 : at + 3]
    if letter == "n" or (letter == "m" and following.startswith(("b", "p", "m"))):
        return "ん", 1
    is_doubled = following.startswith(letter) or letter + following == "tch"
    return "っ" if is_doubled and letter in "kgsztdhfbpjc" else "", 1
