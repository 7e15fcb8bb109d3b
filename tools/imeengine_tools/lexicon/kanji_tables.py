"""Writes the tables of single kanji and of their variants that ship beside the default model."""

import argparse
import bz2
import gzip
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from imeengine.files.atomic_write import write_text
from imeengine.text import kana

_READING = re.compile("[ぁ-ゖー]+")
# KANJIDIC's grades: up to 8 for general use (常用), 9 for names, and 10 for old forms allowed in names.
_LAST_GENERAL_GRADE, _LAST_STANDARD_GRADE, _NO_GRADE = 8, 9, 99
_UNRANKED = 10_000
_SAME_SHAPE = ("kZVariant", "kSpoofingVariant", "kJinmeiyoKanji")


class Kanji(NamedTuple):
    rank: tuple[int, int, bool, str]
    """The commoner sort first: by use in newspapers, by grade, and then by the JIS standard that has them."""
    readings: set[str]
    name_readings: set[str]

    @property
    def grade(self) -> int:
        return self.rank[1]


def _readings(elements: list[ElementTree.Element]) -> set[str]:
    """KANJIDIC writes た.べる for 食べる. The kanji is then listed under both た and たべる."""
    texts = [kana.fold(element.text or "").replace("-", "") for element in elements]
    forms = {form for text in texts for form in (text.partition(".")[0], text.replace(".", ""))}
    return set(filter(_READING.fullmatch, forms))


def read_kanjidic(path: Path) -> tuple[dict[str, Kanji], set[tuple[str, str]]]:
    """Return the kanji, and the pairs that it calls variants."""
    kanji, links = {}, []
    by_code: dict[tuple[str, str], str] = {}
    for entry in ElementTree.fromstring(gzip.decompress(path.read_bytes())).iter("character"):
        literal = entry.findtext("literal", "")
        codes = {code.attrib["cp_type"]: code.text or "" for code in entry.iter("cp_value")}
        by_code |= dict.fromkeys(codes.items(), literal)
        links += [(literal, (link.attrib["var_type"], link.text or "")) for link in entry.iter("variant")]
        frequency, grade = entry.findtext("misc/freq", _UNRANKED), entry.findtext("misc/grade", _NO_GRADE)
        kanji[literal] = Kanji(
            (int(frequency), int(grade), "jis208" not in codes, codes.get("jis208", literal)),
            _readings([each for each in entry.iter("reading") if each.attrib["r_type"].startswith("ja_")]),
            _readings(list(entry.iter("nanori"))),
        )
    return kanji, {(literal, by_code[code]) for literal, code in links if code in by_code}


def _unihan(folder: Path, part: str) -> Iterator[tuple[str, str, str]]:
    for line in bz2.decompress((folder / f"Unihan_{part}.txt.bz2").read_bytes()).decode().splitlines():
        if line.startswith("U+"):
            code, field, value = line.split("\t")
            yield chr(int(code[2:], 16)), field, value


def unihan_variants(folder: Path, kanji: Mapping[str, Kanji]) -> Iterator[tuple[str, str]]:
    """Of those that only share a meaning, most are Chinese alone. They count if Japanese reads them."""
    japanese = {literal for literal, field, _ in _unihan(folder, "Readings") if field == "kJapaneseOn"}
    japanese |= kanji.keys()
    for literal, field, value in (*_unihan(folder, "Variants"), *_unihan(folder, "OtherMappings")):
        for other in (chr(int(code, 16)) for code in re.findall(r"U\+(\w+)", value)):
            if field in _SAME_SHAPE or (field == "kSemanticVariant" and {literal, other} <= japanese):
                yield literal, other


def by_reading(kanji: Mapping[str, Kanji]) -> dict[str, str]:
    """Kanji that have a reading only in names come after the others."""
    table = defaultdict[str, str](str)
    ranked = sorted(kanji, key=lambda literal: kanji[literal].rank)
    for in_names in (False, True):
        for literal in ranked:
            _, readings, name_readings = kanji[literal]
            for reading in name_readings - readings if in_names else readings:
                table[reading] += literal
    return table


def by_standard_form(kanji: Mapping[str, Kanji], pairs: set[tuple[str, str]]) -> dict[str, str]:
    table = defaultdict[str, str](str)
    for standard, variant in sorted(pairs | {(other, one) for one, other in pairs}):
        if standard not in kanji or kanji[standard].grade > _LAST_STANDARD_GRADE:
            continue
        if not (known := kanji.get(variant)) or (
            known.grade > max(kanji[standard].grade, _LAST_GENERAL_GRADE)
            and (known.readings & kanji[standard].readings or not known.readings)
        ):
            table[standard] += variant
    return table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kanjidic", type=Path, help="kanjidic2.xml.gz")
    parser.add_argument("unihan", type=Path, help="the folder of Unihan_*.txt.bz2")
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    kanji, pairs = read_kanjidic(options.kanjidic)
    pairs.update(unihan_variants(options.unihan, kanji))
    for name, table in (("kanji", by_reading(kanji)), ("kanji_variants", by_standard_form(kanji, pairs))):
        write_text(options.folder / f"{name}.tsv", "".join(f"{key}\t{table[key]}\n" for key in sorted(table)))


if __name__ == "__main__":
    main()
