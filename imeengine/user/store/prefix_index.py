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
        self._last: tuple[str, int, list[tuple[int, int, Value | None]]] = "", 0, []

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
        old, old_age, passed = self._last
        same = shared_length(old, text) if age == old_age else 0
        passed = passed[: bisect_right(passed, same, key=_END)]
        # A key that began earlier can get further only if the last search saw it get this far.
        begun = [start for start, _, _ in passed[bisect_left(passed, same, key=_END) :]]
        passed += sorted(self._walk(text, same, begun), key=_END)
        self._last = text, age, passed
        wanted = passed[bisect_left(passed, first_end, key=_END) :]
        return [(start, end, value) for start, end, value in wanted if value]

    def _walk(self, text: str, first: int, begun: list[int]) -> Iterator[tuple[int, int, Value | None]]:
        """Yield the stretches that end after `first` and begin a key, with the value of any that is one."""
        nodes, values, size = self._nodes, self._values, len(text)
        spans = [(start, first + 1) for start in begun if first < size]
        spans += [(start, start + 1) for start in range(first, size)]
        while spans:  # all positions advance together, so that a sentence takes a few queries
            prefixes = [text[start:end] for start, end in spans]
            if unseen := {prefix for prefix in prefixes if prefix not in nodes}:
                self._fetch(list(unseen), nodes, values)
            longer = []
            for (start, end), prefix in zip(spans, prefixes, strict=True):
                if nodes[prefix]:
                    yield start, end, values.get(prefix)
                    if end < size:
                        longer.append((start, end + 1))
            spans = longer

    def _for_each(self, query: str, keys: list[str]) -> Iterator[Any]:
        for first in range(0, len(keys), _KEYS_A_QUERY):
            some = keys[first : first + _KEYS_A_QUERY]
            yield from self._store.read(query.format(",".join(["(?)"] * len(some))), *some)

    def _fetch(self, prefixes: list[str], nodes: dict[str, bool], values: dict[str, Value]) -> None:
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
