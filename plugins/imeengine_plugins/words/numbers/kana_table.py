"""A small table of kana names, searched at one place in a text."""

from collections.abc import Iterator, Mapping
from typing import Generic, TypeVar

Meaning = TypeVar("Meaning")


class KanaTable(Generic[Meaning]):
    def __init__(self, meanings: Mapping[str, Meaning]) -> None:
        self._by_first: dict[str, list[tuple[str, Meaning]]] = {}
        for name, meaning in meanings.items():
            self._by_first.setdefault(name[0], []).append((name, meaning))

    def __iter__(self) -> Iterator[str]:
        return (name for entries in self._by_first.values() for name, _ in entries)

    def at(self, text: str, start: int) -> list[tuple[str, Meaning]]:
        """Return the names that `text` has at `start`."""
        entries = self._by_first.get(text[start : start + 1], ())
        return [entry for entry in entries if text.startswith(entry[0], start)]
