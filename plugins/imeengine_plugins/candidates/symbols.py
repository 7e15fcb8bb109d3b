"""Symbols and emoji by name. symbols.tsv here, which is model-labelled, goes before Unicode's names."""

import unicodedata
from collections.abc import Iterable
from functools import cache
from itertools import pairwise
from pathlib import Path

from imeengine.lexicon.shipped_tables import read_table, shipped_table
from imeengine.plugin_api.bases import CandidateSource


@cache
def _table() -> dict[str, list[str]]:
    table: dict[str, list[str]] = {}
    for source in (read_table(Path(__file__).with_name("symbols.tsv")), shipped_table("symbols")):
        for readings, symbols in source.items():
            for reading in readings.split(" "):
                table.setdefault(reading, []).extend(symbols)
    return table


def _is_pair(one: str, other: str) -> bool:
    return list(map(unicodedata.category, one + other)) in (["Ps", "Pe"], ["Pi", "Pf"])


class SymbolNames(CandidateSource):
    """Symbols and emoji by their names."""

    learnable = True

    def candidates(self, reading: str) -> Iterable[tuple[str, str]]:
        symbols = _table().get(reading, [])
        pairs = [one + other for one, other in pairwise(symbols) if _is_pair(one, other)]
        return [(symbol, "symbol") for symbol in dict.fromkeys(pairs + symbols)]
