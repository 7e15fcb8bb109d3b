"""Places numbers and their counters in the lattice.

A spelt number takes the token of a run of digits, so it shares all that the language models have learnt
from those. It pays for its own digits, as a guessed word pays for its letters.
"""

import re
from functools import lru_cache
from typing import Self

from imeengine.lexicon.grammar import COST_PER_NAT, POOLED_TOKENS
from imeengine.lexicon.lexicon import NUMBER, Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.lexicon.word_list import MAX_COST
from imeengine.plugin_api.bases import Setup
from imeengine.plugin_api.source_calls import OwnWordSource
from imeengine.text import kana
from imeengine.text.numerals import digit_by_digit, in_kanji, with_myriads
from imeengine_plugins.words.numbers import counters, spoken
from imeengine_plugins.words.numbers.counters import Counter
from imeengine_plugins.words.numbers.kana_table import KanaTable, chains

_ONE_DIGIT_TOKEN = POOLED_TOKENS.index("<digits1>")
# In nats. The first is low, since the trained weights have only ever seen digits typed as digits.
_ANY_NUMBER = 0.6
_A_DIGIT = 1.8  # for each but 0
_A_MYRIAD = 1.5  # for each step up from 万: におく and にがい are seldom numbers
_NO_COUNTER = 2.6
_OTHER_SCRIPT = 1.0
_SAME_DATE = 4.0  # a bonus, or the lexicon's 四月 would follow 2026年
_LATER_IN_A_DATE = ("がつ", "にち")
# 二十五 and 三千万 are easy to read; 三千五百 is better as 3500.
_MOST_KANJI = 3
_ONE_NAME = frozenset((*range(11), 100, 1000))
_LONGEST_ENDING = 6  # kana after a counter that can make one word with it, as in 分間
_LONGEST_NUMBER = 200  # kana, with its counter

# These only find how far a number could reach. Few stretches differ, so each is read once.
_FIRST_NAMES = KanaTable(dict.fromkeys([*spoken.TERMS, *counters.NATIVE]))
_LATER_NAMES = KanaTable(dict.fromkeys([*spoken.TERMS, *spoken.MYRIADS, spoken.POINT, *spoken.DECIMALS]))
# Digits matter before a changed sound, or as the start of a date that goes on in kana.
_DIGITS = re.compile(
    "[0-9０-９](?<![0-9０-９].)(?<![0-9０-９][,.].)[0-9０-９]*+(?:[,.][0-9０-９]++)*+"
    f"(?={'|'.join(counters.CHANGED)}|(?:ねん|がつ|にち|じ)[{''.join(name[0] for name in _FIRST_NAMES)}])"
)


class NumberWords(OwnWordSource):
    """Numbers spelt in kana, and counters with their sound changes."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._class = lexicon.grammar.word_class(NUMBER)
        self._number_words = lru_cache(maxsize=1024)(self._make_number_words)

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        return cls(setup.lexicon)

    def find(self, reading: str) -> list[Placed]:
        placed: list[Placed] = []
        # A number that follows one in digits is in digits too, as in 2026年12月.
        after_digits: set[int] = set()
        for match in _DIGITS.finditer(reading):
            digits, end = kana.narrow(match[0]).replace(",", "").rpartition(".")[2], match.end()
            after_digits.update(
                self._count(reading, end, counters.after_digits(reading, end, digits), placed)
            )
        for start, reach in chains(reading, _FIRST_NAMES, _LATER_NAMES, counters.COUNTERS):
            for number, found in _counted(reading[start : min(reach, start + _LONGEST_NUMBER)]):
                end = start + number.end
                is_long, words = self._number_words(
                    reading[start:end],
                    number.whole,
                    number.decimals,
                    bool(found),
                    start in after_digits,
                )
                if start in after_digits and any(counter.plain in _LATER_IN_A_DATE for counter in found):
                    words = [words[0].retyped(words[0].reading, _SAME_DATE), *words[1:]]
                placed += [Placed(start, end, word) for word in words]
                ends = self._count(reading, end, found, placed)
                if is_long:
                    after_digits.update(ends)
        return placed

    def _count(self, reading: str, start: int, found: list[Counter], placed: list[Placed]) -> list[int]:
        """Place the counters whose sound has changed, and return where all of them end."""
        for heard, plain, kanji in found:
            if kanji:
                after = start + len(heard)
                for whole in self._lexicon.prefixes(plain + reading[after : after + _LONGEST_ENDING]):
                    typed = heard + whole[len(plain) :]
                    placed += [
                        Placed(start, start + len(typed), word.retyped(typed, 0))
                        for word in (self._lexicon.words(whole) if whole.startswith(plain) else ())
                        if word.role == "suffix" and word.surface[0] in kanji
                    ]
        return [start + len(counter.heard) for counter in found]

    def _make_number_words(
        self, typed: str, whole: int, decimals: str, is_counted: bool, follows_digits: bool
    ) -> tuple[bool, list[Word]]:
        """Return whether digits suit the number better than kanji, and its word in each."""
        digits = str(whole)
        kanji = in_kanji(digits) + ("点" + digit_by_digit(decimals) if decimals else "")
        arabic = f"{digits}.{decimals}" if decimals else with_myriads(digits)
        in_digits = follows_digits or bool(decimals) or len(kanji) > _MOST_KANJI
        token = _ONE_DIGIT_TOKEN + min(len(arabic if decimals else digits), 4) - 1
        nats = _ANY_NUMBER + _NO_COUNTER * (not is_counted)
        nats += _A_DIGIT * len(digits.replace("0", "") + decimals or "0")
        if kanji[-1] in "億兆京垓" and not is_counted:
            nats += _A_MYRIAD * ((len(digits) - 1) // 4 - 1)
        words = []
        for surface in (arabic, kanji) if in_digits else (kanji, arabic):
            cost = min(round(nats * COST_PER_NAT), MAX_COST)
            words.append(Word(surface, typed, "number", token, self._class, self._class, cost))
            nats += _OTHER_SCRIPT
        return in_digits, words


@lru_cache(maxsize=4096)
def _counted(text: str) -> list[tuple[spoken.Spoken, list[Counter]]]:
    """Return the numbers that begin a text, with their counters. With none, に or せん is too little."""
    counted = []
    for number in spoken.numbers_at(text, 0):
        found = counters.after_spoken(text, number)
        is_simple = number.whole == number.last_value and number.whole in _ONE_NAME
        if found or not (number.needs_counter or (is_simple and not number.decimals)):
            counted.append((number, found))
    for name, (value, counter) in counters.NATIVE.at(text, 0):
        stem = name.removesuffix(counter.heard)
        counted.append((spoken.Spoken(len(stem), value, "", stem, value), [counter]))
    return counted
