"""Every kanji under each of its readings, and the variant forms of the usual ones."""

from collections.abc import Iterable
from functools import cache

from imeengine.lexicon.shipped_tables import shipped_table
from imeengine.plugin_api.bases import CandidateSource


@cache
def _table(name: str) -> dict[str, str]:
    return {key: characters for key, [characters] in shipped_table(name).items()}


class SingleKanji(CandidateSource):
    """Every kanji under each of its readings, and variant kanji."""

    learnable = True
    late = True

    def candidates(self, reading: str) -> Iterable[tuple[str, str]]:
        listed = _table("kanji").get(reading, "")
        notes = dict.fromkeys(listed, "kanji")
        variants = _table("kanji_variants")
        for standard in listed:
            for variant in variants.get(standard, ""):
                if notes.get(variant, "kanji") == "kanji":
                    notes[variant] = f"variant of {standard}"
        return notes.items()
