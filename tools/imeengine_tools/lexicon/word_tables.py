"""Writes the tables of English spellings and of symbols that ship beside the default model."""

import argparse
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.etree import ElementTree

import sudachipy

from imeengine import Engine
from imeengine.files.atomic_write import write_text
from imeengine.text import kana

_LATIN = re.compile("[A-Za-z][A-Za-z0-9]+")
_READING = re.compile("[ぁ-ゖー]{2,}")
_SKIN_TONES = "🏻🏼🏽🏾🏿"


def english(dictionary: sudachipy.Dictionary) -> Iterator[tuple[str, str]]:
    """Yield (spelling, reading). A word that has no reading in kana is still wanted as a word."""
    for entry in dictionary.entries():
        surface, usual = entry.surface(), entry.normalized_form()
        if spelling := next(filter(_LATIN.fullmatch, (surface, usual)), ""):
            if spelling.istitle() and entry.part_of_speech()[1] != "固有名詞":
                spelling = spelling.lower()
            readings = map(kana.fold, (entry.reading_form(), usual))
            yield spelling, next(filter(_READING.fullmatch, readings), "")


def symbols(annotations: Path, dictionary: sudachipy.Dictionary) -> Iterator[tuple[str, str]]:
    """Yield (reading, symbol), by names before keywords. Where two analysers differ, both readings count."""
    engine, tokenizer = Engine.load(), dictionary.tokenizer()
    for item in sorted(
        ElementTree.parse(annotations).iter("annotation"), key=lambda item: not item.get("type")
    ):
        symbol = item.attrib["cp"]
        for name in (item.text or "").split(" | ") if symbol not in _SKIN_TONES and " " not in symbol else ():
            theirs = "".join(word.reading_form() for word in tokenizer.tokenize(name))
            for reading in (kana.fold(theirs), engine.reading(name)):
                if _READING.fullmatch(reading := reading.replace("・", "")):
                    yield reading, symbol


def write_table(path: Path, pairs: Iterable[tuple[str, str]]) -> None:
    table: dict[str, dict[str, None]] = defaultdict(dict)
    for key, value in pairs:
        table[key][value] = None
    write_text(path, "".join(f"{key}\t{' '.join(filter(None, table[key]))}\n" for key in sorted(table)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("annotations", type=Path, help="CLDR's common/annotations/ja.xml")
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    dictionary = sudachipy.Dictionary(dict="core")
    write_table(options.folder / "english.tsv", english(dictionary))
    write_table(options.folder / "symbols.tsv", symbols(options.annotations, dictionary))


if __name__ == "__main__":
    main()
