"""Finds the rows whose key occurs in a text, without loading the table: it may hold 170,000 words."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from operator import itemgetter
from typing import Any, Generic, TypeVar

from imeengine.text.prefixes import shared_length
from imeengine.user.store.database import Store

_REMEMBERED_PREFIXES = 200_000
_KEYS_A_QUERY = 32
_LAST_CHARACTER = chr(0x10FFFF)
_END = itemgetter(1)
Value = TypeVar("Value")


class PrefixIndex(Generic[Value]):
    """Walks a table's primary key as if it were a trie, and remembers the nodes that it has seen.

    `prepare` turns the rows of one key into what `find` yields, once.
    """

    def __init__(
        self, store: Store, table: str, key: str, columns: str, prepare: Callable[[str, list[Any]], Value]
    ) -> None:
        self._store = store
        self._table = table
        self._prepare = prepare
        self._any_row = f"SELECT 1 FROM {table} LIMIT 1"
        # Not json_each, which SQLite may be built without before 3.38.
        self._probe = (
            f"SELECT column1, (SELECT min({key}) FROM {table} WHERE {key} >= column1) FROM (VALUES {{}})"
        )
        self._rows = f"SELECT {key}, {columns} FROM {table} WHERE {key} IN (VALUES {{}})"
        # Prefix → whether any key begins with it; and the values of the keys themselves.
        self._nodes: dict[str, bool] = {}
        self._values: dict[str, Value] = {}
        self._revision = (-1, -1)
        self._age = 0
        self._is_empty = True
        self._deepest = 0  # the length of the longest prefix that has been looked up
        self._last: tuple[str, int, list[tuple[int, int, Value]]] = "", 0, []

    def refresh(self) -> int:
        """Call this before `find`. It returns a value that changes when what is remembered is dropped."""
        revision = self._store.revision(self._table)
        if revision != self._revision or len(self._nodes) > _REMEMBERED_PREFIXES:
            self._is_empty = not self._store.read(self._any_row)
            self._nodes, self._values, self._revision = {}, {}, revision
            self._age += 1
        return self._age

    def known(self, key: str) -> Value | None:
        """Return the value of a key that `find` has passed."""
        return self._values.get(key)

    def find(self, text: str, first_end: int = 0) -> list[tuple[int, int, Value]]:
        """Return (start, end, value) for each occurrence of a key that ends at `first_end` or later.

        Only the part that differs from the last text is searched.
        """
        if self._is_empty:
            return []
        text, age = text.encode(errors="replace").decode().replace("\0", "?"), self._age
        old, old_age, found = self._last
        same = shared_length(old, text) if age == old_age else 0
        found = found[: bisect_right(found, same, key=_END)] + sorted(self._walk(text, same), key=_END)
        self._last = text, age, found
        return found[bisect_left(found, first_end, key=_END) :]

    def _walk(self, text: str, first: int) -> Iterator[tuple[int, int, Value]]:
        """Yield the occurrences that end after `first`. The text up to there has been searched."""
        nodes, values = self._nodes, self._values
        # A key that began earlier can get past `first` only if the last search saw it get that far.
        earlier = range(max(first - self._deepest, 0), first) if first < len(text) else ()
        ends = {start: first + 1 for start in earlier if nodes.get(text[start:first])}
        ends |= {start: start + 1 for start in range(first, len(text))}
        while ends:  # all positions advance together, so that a sentence takes a few queries
            prefixes = {start: text[start:end] for start, end in ends.items()}
            if unseen := [prefix for prefix in set(prefixes.values()) if prefix not in nodes]:
                self._fetch(unseen, nodes, values)
            for start, prefix in prefixes.items():
                if prefix in values:
                    yield start, ends[start], values[prefix]
            ends = {
                start: end + 1 for start, end in ends.items() if nodes[prefixes[start]] and end < len(text)
            }

    def _for_each(self, query: str, keys: list[str]) -> Iterator[Any]:
        for first in range(0, len(keys), _KEYS_A_QUERY):
            some = keys[first : first + _KEYS_A_QUERY]
            yield from self._store.read(query.format(",".join(["(?)"] * len(some))), *some)

    def _fetch(self, prefixes: list[str], nodes: dict[str, bool], values: dict[str, Value]) -> None:
        self._deepest = max(self._deepest, *map(len, prefixes))
        nexts = list(self._for_each(self._probe, prefixes))
        rows: dict[str, list[Any]] = {}
        if keys := [prefix for prefix, key in nexts if key == prefix]:
            for key, *row in self._for_each(self._rows, keys):
                rows.setdefault(key, []).append(row)
        values |= {key: value for key, found in rows.items() if (value := self._prepare(key, found))}
        nodes |= {prefix: str(key or "").startswith(prefix) for prefix, key in nexts}


def starting_with(prefix: str) -> tuple[str, str]:
    """Return bounds for `key >= ? AND key < ?` that select the keys with this prefix."""
    return prefix, prefix + _LAST_CHARACTER
