"""Nouns and names from the `sudachidict-core` wheel that a lexicon lacks."""

import re
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from imeengine import Engine
from imeengine.engine.engine import model_of
from imeengine.errors import InputError
from imeengine.lexicon.grammar import NOUN
from imeengine.lexicon.word_list import ListedWord
from imeengine.text import kana

_MEMBER = "sudachidict_core/resources/system.dic"
# The finer parts of Sudachi's name for a kind of noun → our label.
_LABELS = {
    ("サ変可能", "*"): "名詞サ変",
    ("形状詞可能", "*"): "名詞形動",
    ("人名", "姓"): "姓",
    ("人名", "名"): "名",
    ("人名", "一般"): "人名",
    ("地名", "一般"): "地名",
    ("地名", "国"): "地名",
}
_WANTED = re.compile("[ァ-ヴ][ァ-ヴー]{2,}|(?=.*[一-鿿])[一-鿿々ぁ-ゖァ-ヶー]{2,}")
_RUN = re.compile("[一-鿿々]{2,}|[ァ-ヴ][ァ-ヴー]{2,}")
_NUMERALS = re.compile("[一二三四五六七八九十百千万]+")  # the name 千五 would be found inside 三千五百
_READING = re.compile("[ぁ-ゖー]{2,}")
# Both are dearer than any ordinary compound, so that 億人 is still read as 億 and 人, and not as a name.
_SEEN_COST, _UNSEEN_COST = 7500, 8500


class _Noun(NamedTuple):
    reading: str
    surface: str
    label: str
    is_basic: bool
    """A common noun that is no compound. It is wanted even if the text lacks it."""


def noun_label(part_of_speech: tuple[str, ...]) -> str:
    """Return our label for one of Sudachi's kinds of noun, or "" for a numeral."""
    minor, finer = part_of_speech[1], (part_of_speech[2], part_of_speech[3])
    return "" if minor == "数詞" else _LABELS.get(finer, NOUN if minor == "普通名詞" else "固有名詞")


def _nouns(wheel: Path) -> Iterator[_Noun]:
    import sudachipy

    with tempfile.TemporaryDirectory() as folder:
        try:
            with zipfile.ZipFile(wheel) as archive:
                dictionary = sudachipy.Dictionary(dict=archive.extract(_MEMBER, folder))
        except (zipfile.BadZipFile, KeyError, sudachipy.errors.SudachiError) as error:
            raise InputError(
                f"{wheel}: not a sudachidict-core wheel that sudachipy reads ({error})"
            ) from error
        for entry in dictionary.entries():
            major, minor, *_ = entry.part_of_speech()
            surface, reading = entry.surface(), kana.fold(entry.reading_form())
            if (
                major == NOUN
                and (label := noun_label(entry.part_of_speech()))
                and _WANTED.fullmatch(surface)
                and not _NUMERALS.fullmatch(surface)
                and _READING.fullmatch(reading)
            ):
                is_common = minor == "普通名詞"
                if (
                    not is_common or entry.normalized_form() == surface
                ):  # 足止 would pass for the 足止 of 足止め
                    yield _Noun(reading, surface, label, is_common and len(entry.split("A")) < 2)


def sudachi_words(wheel: Path, engine: Engine, lines: Iterable[str]) -> list[ListedWord]:
    """Return the nouns that `engine` does not write as they are, if they are basic or occur in the text.

    A surface that the lexicon has is left to attested.py, which knows how common each of its readings is.
    """
    lexicon = model_of(engine).lexicon
    nouns = {noun for noun in _nouns(wheel) if not lexicon.token(noun.surface)}
    surfaces = {noun.surface for noun in nouns}
    seen = {run for line in lines for run in _RUN.findall(line) if run in surfaces}
    return [
        ListedWord(reading, surface, label, _SEEN_COST if surface in seen else _UNSEEN_COST)
        for reading, surface, label, is_basic in sorted(nouns)
        if (is_basic or surface in seen) and not is_within_reach(engine, reading, surface)
    ]


def is_within_reach(engine: Engine, reading: str, surface: str) -> bool:
    """A compound of known words, such as 孤児院, is better learnt as an n-gram."""
    words = engine.analyze(surface)
    is_compound = len(words) > 1 and any(len(word.surface) > 1 for word in words) and words[0].surface >= "一"
    return (is_compound and engine.reading(surface) == reading) or engine.convert(reading) == surface
