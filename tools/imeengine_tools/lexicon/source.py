"""A lexicon in the making, and how it is written to a file."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import marisa_trie
import numpy as np
import xxhash

from imeengine.errors import InputError
from imeengine.lexicon.entry_table import SPELLING_COST_STEP, SPELLING_LETTERS, trie_key
from imeengine.lexicon.grammar import COST_PER_NAT, POOLED_TOKENS, Grammar
from imeengine.lexicon.lexicon import KIND, SHORTCUT_ARRAYS, Lexicon
from imeengine.lexicon.trie_shortcut import SHORTCUT_DEPTH, labels_of
from imeengine.lexicon.word_list import MAX_COST, ListedWord
from imeengine.model_files.array_file import write_arrays
from imeengine.text import kana
from imeengine_tools.numpy_helpers import Array, offsets

ENTRY = np.dtype([("token", "<u4"), ("left", "<u2"), ("right", "<u2"), ("cost", "<u2")])
KATAKANA_WORD = re.compile("[ァ-ヴ][ァ-ヴー]+")


class Entry(NamedTuple):
    reading: str
    surface: str
    left: int
    right: int
    cost: int


@dataclass
class LexiconSource:
    entries: list[Entry]
    grammar: Grammar
    connections: bytes
    """One byte for each [previous right class, next left class]."""
    spelling: bytes | None = None
    """The letter trigram for guesses. If absent, it is estimated from the katakana entries."""

    spelling_groups: Sequence[Sequence[str]] = ()
    """Surfaces that are one word wherever they have the same reading."""

    @classmethod
    def with_grammar_of(cls, lexicon: Lexicon) -> "LexiconSource":
        """Start with no words, and another lexicon's classes."""
        return cls([], lexicon.grammar, bytes(lexicon.connections), bytes(lexicon.file.array("spelling")))

    def add(self, words: Iterable[ListedWord]) -> None:
        for word in words:
            for reading, surface, word_class in self.grammar.inflect(*word[:3]):
                self.entries.append(Entry(reading, surface, word_class, word_class, word.cost))

    def write(self, path: Path) -> None:
        entries = [
            entry for entry in self.entries if entry.reading and entry.surface not in ("", *POOLED_TOKENS)
        ]
        if not entries:
            raise InputError("the lexicon would have no words")
        readings, reading_ids = _trie([entry.reading for entry in entries])
        surfaces, surface_ids = _trie([entry.surface for entry in entries])
        table = np.empty(len(entries), ENTRY)
        table["token"] = surface_ids + len(POOLED_TOKENS)
        for column, field in enumerate(("left", "right", "cost"), 2):
            table[field] = np.clip([entry[column] for entry in entries], 0, MAX_COST)
        # Of entries that differ in cost alone, only the cheapest can ever win.
        order = np.lexsort((table["cost"], table["right"], table["left"], table["token"], reading_ids))
        identity = np.column_stack([reading_ids, table["token"], table["left"], table["right"]])[order]
        order = order[np.r_[True, (identity[1:] != identity[:-1]).any(axis=1)]]
        order = order[np.lexsort((table["cost"][order], reading_ids[order]))]
        arrays = {
            "readings": readings.tobytes(),
            "surfaces": surfaces.tobytes(),
            "starts": offsets(reading_ids[order], len(readings)),
            "entries": table[order].view(np.uint8),
            "roles": self.grammar.roles,
            "connections": self.connections,
            **dict(zip(SHORTCUT_ARRAYS, _shortcut(readings), strict=True)),
            "spelling": self.spelling or _spelling_costs({entry.surface for entry in entries}),
        }
        if self.spelling_groups:
            arrays["variants"], arrays["variant_groups"] = _variants(self.spelling_groups, surfaces)
        meta = {
            "longest": max(max(len(entry.reading), len(entry.surface)) for entry in entries),
            "parts_of_speech": self.grammar.parts_of_speech,
            "fingerprint": xxhash.xxh3_64_hexdigest(arrays["surfaces"]),
        }
        write_arrays(path, KIND, meta, arrays)


def _trie(texts: list[str]) -> tuple[marisa_trie.Trie, Array]:
    keys = {text: trie_key(text) for text in set(texts)}
    # One level of trie, not marisa's three: a little larger, and faster to search.
    trie = marisa_trie.Trie(sorted(keys.values()), num_tries=1, cache_size=marisa_trie.LARGE_CACHE)
    numbers = {text: trie[key] for text, key in keys.items()}
    return trie, np.array([numbers[text] for text in texts], np.int64)


def _variants(groups: Sequence[Sequence[str]], surfaces: marisa_trie.Trie) -> Array:
    """Return the tokens that have other spellings, in order, and under them their groups' numbers."""
    rows = sorted(
        (surfaces[key] + len(POOLED_TOKENS), number)
        for number, group in enumerate(groups)
        for key in map(trie_key, group)
        if key in surfaces
    )
    return np.ascontiguousarray(np.array(rows, np.uint32).T)


def _shortcut(trie: marisa_trie.Trie) -> tuple[Array, ...]:
    """Return the arrays of a Shortcut."""
    readings: dict[bytes, int] = {}
    masks: defaultdict[bytes, int] = defaultdict(int)
    for key, number in trie.iteritems():
        labels = labels_of(key)
        if len(labels) > SHORTCUT_DEPTH:
            masks[labels[:-1]] |= 1 << labels[-1] % 16
        else:
            readings[labels] = number
    paths = {path[:size] for path in (*readings, *masks) for size in range(len(path) + 1)}
    nodes = sorted(paths, key=lambda path: (len(path), path))
    numbers = {path: number for number, path in enumerate(nodes)}
    inner = sum(len(path) < SHORTCUT_DEPTH for path in nodes)
    return (
        np.array([0, *(path[-1] for path in nodes[1:])], np.uint8),
        np.array([readings.get(path, 2**32 - 1) for path in nodes], np.uint32),
        offsets(np.array([numbers[path[:-1]] for path in nodes[1:]]), inner) + np.uint32(1),
        np.array([masks[path] for path in nodes[inner:]], np.uint16),
    )


def _spelling_costs(surfaces: Iterable[str]) -> bytes:
    """Estimate a Witten-Bell trigram over the letters of katakana words."""
    letters = [0, 0]
    for surface in filter(KATAKANA_WORD.fullmatch, surfaces):
        letters += [
            SPELLING_LETTERS - 1 if letter == "ー" else ord(letter) - 0x3040 for letter in kana.fold(surface)
        ]
        letters += [0, 0]
    counts = np.zeros((SPELLING_LETTERS,) * 3)
    np.add.at(counts, (letters[:-2], letters[1:-1], letters[2:]), 1)
    counts[:, 0, 0] = 0  # padding between words
    probability: Array = np.full(SPELLING_LETTERS, 1 / SPELLING_LETTERS)
    for seen in (counts.sum(axis=(0, 1)), counts.sum(axis=0), counts):
        kinds = np.maximum((seen > 0).sum(axis=-1, keepdims=True), 1)
        probability = (seen + kinds * probability) / (seen.sum(axis=-1, keepdims=True) + kinds)
    steps = -np.log(probability) * COST_PER_NAT / SPELLING_COST_STEP
    return bytes(np.minimum(steps.round(), 255).astype(np.uint8))
