"""Words and readings that Sudachi finds in a text and a lexicon lacks, priced by how often they occur.

An n-gram counts surfaces, so a new reading of a known surface inherits all of its contexts. Only its cost can
keep a rare reading rare, and so that must come from a count.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from imeengine import Engine
from imeengine.engine.engine import model_of
from imeengine.evaluation.spelling import morphemes
from imeengine.lexicon.grammar import COST_PER_NAT
from imeengine.lexicon.word_list import ListedWord
from imeengine.text import kana
from imeengine.text.prefixes import shared_length
from imeengine_tools.lexicon.readings import class_shares
from imeengine_tools.lexicon.sudachi import is_within_reach, noun_label
from imeengine_tools.workers import Workers

_LINES_A_JOB = 20_000
_WRITTEN = re.compile("(?=.*[一-鿿])[一-鿿々ぁ-ゖァ-ヶー]+")
_READING = re.compile("[ぁ-ゖー]+")
_LABELS = {"形状詞": "名詞形動", "副詞": "副詞", "接頭辞": "接頭語", "形容詞": "形容詞"}
# Sudachi errs most on single kanji, and on a surface's rarer readings.
_LEAST_COUNT, _LEAST_COUNT_OF_A_KANJI, _LEAST_SHARE = 2, 10, 0.05
# Where Sudachi errs every time, the word must still not outrank those that Mozc thinks common.
_LEAST_COST, _LEAST_COST_OF_A_KANJI = 4500, 6000


class Use(NamedTuple):
    """A word in its dictionary form."""

    reading: str
    surface: str
    label: str


def _label(part_of_speech: tuple[str, ...]) -> str:
    """Return our label for Sudachi's part of speech, or "" if such words are not wanted."""
    major, minor, *_, conjugation, _ = part_of_speech
    if major == "名詞":
        return noun_label(part_of_speech)
    if major == "接尾辞":
        return "接尾一般" if minor == "名詞的" else ""
    if major == "動詞":
        godan = re.fullmatch("五段-(.)ア?行", conjugation)
        return f"動詞{godan[1]}行五段" if godan else "動詞一段" if conjugation[1:3] == "一段" else ""
    return "" if conjugation.startswith("文語") else _LABELS.get(major, "")


def _use(word: Any) -> Use | None:
    surface, plain, reading = word.surface(), word.dictionary_form(), kana.fold(word.reading_form())
    if not (_WRITTEN.fullmatch(surface) and (label := _label(word.part_of_speech()))):
        return None
    stem = shared_length(surface, plain)
    if not (stem and reading.endswith(surface[stem:])):
        return None
    reading = reading.removesuffix(surface[stem:]) + plain[stem:]
    return Use(reading, plain, label) if _READING.fullmatch(reading) else None


def _count(lines: list[str]) -> Counter[Use | None]:
    return Counter(_use(word) for line in lines for word in morphemes(line, "B"))


def count_uses(lines: Iterable[str], workers: Workers) -> Counter[Use | None]:
    """Words that could never be added, such as particles, are counted together under None."""
    remaining, counts = iter(lines), Counter[Use | None]()
    jobs: Iterator[list[str]] = iter(lambda: list(islice(remaining, _LINES_A_JOB)), [])
    for part in workers.map(_count, jobs, "readings"):
        counts.update(part)
    return counts


def attested_words(engine: Engine, counts: Counter[Use | None]) -> Iterator[ListedWord]:
    lexicon, total = model_of(engine).lexicon, counts.total()
    shares = class_shares(lexicon.connections)
    by_surface, by_spelling = Counter[str](), Counter[tuple[str, str]]()
    for use, count in counts.items():
        if use:
            by_surface[use.surface] += count
            by_spelling[use.reading, use.surface] += count
    for use in sorted(filter(None, counts)):
        reading, surface, label = use
        is_kanji, count = len(surface) == 1, counts[use]
        if (
            count >= (_LEAST_COUNT_OF_A_KANJI if is_kanji else _LEAST_COUNT)
            and by_spelling[reading, surface] >= _LEAST_SHARE * by_surface[surface]
            and not any(word.surface == surface for word in lexicon.words(reading))
            and (lexicon.token(surface) or not is_within_reach(engine, reading, surface))
        ):
            in_class = count / total / shares[lexicon.grammar.word_class(label)]
            least = _LEAST_COST_OF_A_KANJI if is_kanji else _LEAST_COST
            yield ListedWord(reading, surface, label, max(least, round(-COST_PER_NAT * math.log(in_class))))
