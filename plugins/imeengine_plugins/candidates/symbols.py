"""Symbols and emoji by name. The table is model-labelled."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from imeengine.plugin_api.kinds import CandidateSource


@cache
def _table() -> dict[str, list[str]]:
    table: dict[str, list[str]] = {}
    for line in Path(__file__).with_name("symbols.tsv").read_text(encoding="utf-8").splitlines():
        readings, symbols = line.split("\t")
        for reading in readings.split(" "):
            table.setdefault(reading, []).extend(symbols.split(" "))
    return table


def symbols(reading: str) -> list[tuple[str, str]]:
    return [(symbol, "symbol") for symbol in _table().get(reading, [])]


class SymbolNames(CandidateSource):
    """Symbols and emoji by their names."""

    def candidates(self, reading: str) -> Iterable[tuple[str, str]]:
        return symbols(reading)
