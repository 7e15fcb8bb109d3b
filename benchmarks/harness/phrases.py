"""Cuts sentences into phrases, as people convert them. Sudachi cuts, so that no converter is favoured."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from imeengine.evaluation.spelling import morphemes
from imeengine.files.tables import Pair
from imeengine.text import kana

_KANJI = re.compile("[一-鿿々]")
_TYPED = re.compile("[ぁ-ゖー]+")
_MARKS = ("補助記号", "記号", "空白")
_DEPENDENT = ("助詞", "助動詞", "接尾辞")


class Cut(NamedTuple):
    context: str
    reading: str
    text: str


def _joins(previous: tuple[str, ...], part: tuple[str, ...]) -> bool:
    """Each is a part of speech. Nouns make compounds, and する or いる lean on the word before."""
    if previous[0] in _MARKS or part[0] in _MARKS:
        return False
    if part[0] in _DEPENDENT or previous[0] == "接頭辞":
        return True
    if part[1] == "非自立可能":
        return previous[0] in ("名詞", "動詞") or previous[1] == "接続助詞"
    return part[0] == previous[0] == "名詞"


def _cut(text: str) -> list[Cut]:
    cuts: list[Cut] = []
    previous = None
    for word in morphemes(text):
        surface, part = word.surface(), word.part_of_speech()
        reading = kana.fold(word.reading_form() if _KANJI.search(surface) else surface)
        if previous and _joins(previous, part):
            cuts[-1] = Cut(cuts[-1].context, cuts[-1].reading + reading, cuts[-1].text + surface)
        else:
            cuts.append(Cut(text[: word.begin()], reading, surface))
        previous = part
    return cuts


def cut_up(pair: Pair) -> list[Cut]:
    """Return a sentence's phrases, or none if Sudachi does not read it as given."""
    cuts = _cut(pair.references[0])
    return cuts if "".join(cut.reading for cut in cuts) == kana.fold(pair.reading) else []


def phrases(pairs: Iterable[Pair]) -> Iterator[Cut]:
    """Yield the phrases that are typed in kana alone."""
    return (cut for pair in pairs for cut in cut_up(pair) if _TYPED.fullmatch(cut.reading))
