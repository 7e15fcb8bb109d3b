"""Finds the rows whose key occurs in a text, without loading the table: it may hold 170,000 words."""

import json
from collections.abc import Iterator
from typing import Any

from imeengine.user.store import UserData

_REMEMBERED_PREFIXES = 50_000
_LAST_CHARACTER = chr(0x10FFFF)


class PrefixIndex:
    """Walks a table's primary key as if it were a trie, and remembers the nodes that it has seen."""

    def __init__(self, store: UserData, table: str, key: str, columns: str) -> None:
        self._store = store
        self._any_row = f"SELECT 1 FROM {table} LIMIT 1"
        self._probe = f"SELECT value, (SELECT min({key}) FROM {table} WHERE {key} >= value) FROM json_each(?)"
        self._rows = f"SELECT {key}, {columns} FROM {table} WHERE {key} IN (SELECT value FROM json_each(?))"
        # Prefix → its rows, or None if no key begins with it.
        self._nodes: dict[str, list[Any] | None] = {}
        self._revision = (-1, -1)
        self._is_empty = True

    def find(self, text: str) -> Iterator[tuple[int, str, Any]]:
        """Yield (start, key, row) for each occurrence."""
        revision = self._store._revision()
        if revision != self._revision or len(self._nodes) > _REMEMBERED_PREFIXES:
            self._nodes, self._revision = {}, revision
            self._is_empty = not self._store._read(self._any_row)
        if self._is_empty:
            return
        nodes, text = self._nodes, text.encode(errors="replace").decode().replace("\0", "?")
        starts, length = list(range(len(text))), 1
        while starts:  # all positions advance together, so that a sentence takes a few queries
            prefixes = [text[start : start + length] for start in starts]
            if unseen := {prefix for prefix in prefixes if prefix not in nodes}:
                nodes.update(self._fetch(unseen))
            going_on = []
            for start, prefix in zip(starts, prefixes, strict=True):
                if (rows := nodes[prefix]) is not None:
                    yield from ((start, prefix, row) for row in rows)
                    if start + length < len(text):
                        going_on.append(start)
            starts, length = going_on, length + 1

    def _fetch(self, prefixes: set[str]) -> dict[str, list[Any] | None]:
        nexts = self._store._read(self._probe, json.dumps(list(prefixes)))
        nodes: dict[str, list[Any]] = {
            prefix: [] for prefix, key in nexts if str(key or "").startswith(prefix)
        }
        if keys := [prefix for prefix, key in nexts if key == prefix]:
            for key, *row in self._store._read(self._rows, json.dumps(keys)):
                nodes.setdefault(key, []).append(tuple(row))
        return {prefix: nodes.get(prefix) for prefix in prefixes}


def starting_with(prefix: str) -> tuple[str, str]:
    """Return bounds for `key > ? AND key < ?` that select the longer keys with this prefix."""
    return prefix, prefix + _LAST_CHARACTER
