"""The lexicon: two marisa tries, one of readings and one of surfaces, over one table of entries."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

import marisa_trie

from imeengine.lexicon.entry_table import EntryTable, trie_key
from imeengine.lexicon.grammar import NOUN, POOLED_TOKENS, ROLES, Grammar, Inflection
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.surfaces import Surfaces
from imeengine.lexicon.trie_shortcut import Shortcut
from imeengine.lexicon.word import Word
from imeengine.lexicon.word_list import DEFAULT_COST, ListedWord, read_word_list
from imeengine.model_files.array_file import ArrayFile, reporting_damage
from imeengine.text import kana

KIND = "lexicon"
# The classes of words that pass through unchanged: digits, Latin letters, and anything else.
NUMBER, LATIN, SYMBOL = "アラビア数字", "固有名詞", "記号"
SHORTCUT_ARRAYS = {"shortcut_labels": "B", "shortcut_readings": "I", "shortcut_children": "I"}
SHORTCUT_ARRAYS["shortcut_masks"] = "H"
_POOLED = {name: token for token, name in enumerate(POOLED_TOKENS)}


class Lexicon:
    """A lexicon file, plus the words that extending models add. Read-only once built."""

    def __init__(self, path: Path, word_lists: Sequence[Path] = ()) -> None:
        self.file = file = ArrayFile(path, KIND)
        with reporting_damage(path):
            self.reading_trie = marisa_trie.Trie().map(file.array("readings"))
            self.surface_trie = marisa_trie.Trie().map(file.array("surfaces"))
            self.longest = max(1, min(int(file.meta["longest"]), 1000))
            self.grammar = Grammar(
                bytes(file.array("roles")),
                {
                    label: [Inflection(str(ending), int(word_class)) for ending, word_class in forms]
                    for label, forms in file.meta["parts_of_speech"].items()
                },
            )
            self.table = EntryTable(
                file.array("entries"),
                file.array("starts", "I"),
                self.grammar.roles,
                file.array("spelling"),
                len(self.surface_trie),
            )
            self.shortcut = None
            if "shortcut_labels" in file:
                self.shortcut = Shortcut(*(file.array(name, code) for name, code in SHORTCUT_ARRAYS.items()))
            self._variants, self._variant_groups = (
                file.array(name, "I") if "variants" in file else memoryview(b"")
                for name in ("variants", "variant_groups")
            )
            self.connections = file.array("connections")
            self._check()
            self.passing_classes = [self.grammar.word_class(label) for label in (NOUN, NUMBER, LATIN, SYMBOL)]
            self.fingerprint = str(file.meta["fingerprint"])
        self.first_added_token = len(POOLED_TOKENS) + len(self.surface_trie)
        self._added_tokens: dict[str, int] = {}
        self._added_surfaces: list[str] = []
        self.surfaces = Surfaces(self.surface_trie, self._added_surfaces)
        self._added_words: dict[str, list[Word]] = {}
        self._added_by_surface: dict[str, list[Word]] = {}
        self.add([word for word_list in word_lists for word in read_word_list(word_list)])

    def _check(self) -> None:
        classes = self.table.class_count
        if len(self.reading_trie) != self.table.reading_count or len(self.connections) != classes * classes:
            raise ValueError("its tables disagree in size")
        if len(self._variants) != len(self._variant_groups):
            raise ValueError("its tables disagree in size")
        for forms in self.grammar.parts_of_speech.values():
            if not forms or not all(0 <= form.word_class < classes for form in forms):
                raise ValueError("a part of speech has an unknown class")

    def add(self, words: Sequence[ListedWord]) -> None:
        """Add words while the lexicon is being set up, before any scorer is bound to it."""
        for listed in words:
            for reading, surface, word_class in self.grammar.inflect(*listed[:3]):
                if not self.token(surface):
                    self._added_tokens[surface] = self.token_count
                    self._added_surfaces.append(surface)
                word = self.new_word(reading, surface, word_class, listed.cost)
                self._added_words.setdefault(reading, []).append(word)
                self._added_by_surface.setdefault(surface, []).append(word)
        self._added_indexes = [
            (marisa_trie.Trie(index), index) for index in (self._added_words, self._added_by_surface) if index
        ]

    @property
    def token_count(self) -> int:
        return self.first_added_token + len(self._added_surfaces)

    def token(self, surface: str) -> int:
        """Return the number by which scorers know a surface, or 0 if the lexicon lacks it."""
        index: int | None = self.surface_trie.get(_safe_key(surface))
        if index is None:
            return _POOLED.get(surface) or self._added_tokens.get(surface, 0)
        return index + len(POOLED_TOKENS)

    def new_word(self, reading: str, surface: str, word_class: int, cost: int, bonus: float = 0) -> Word:
        """Make a word that need not be in the lexicon."""
        role = ROLES[self.grammar.roles[word_class]]
        return Word(surface, reading, role, self.token(surface), word_class, word_class, cost, bonus)

    def words(self, reading: str) -> list[Word]:
        """Return every word with exactly this reading, cheapest first."""
        key = kana.narrow(reading)
        index = self.reading_trie.get(_safe_key(key))
        listed = [] if index is None else self.table.words(index, reading, self.surfaces)
        return listed + self._added_words.get(key, [])

    def words_of_number(self, reading: int, typed: str) -> list[Word]:
        """Return the words of a reading that is given by its number, as if `typed` were their reading."""
        return self.table.words(reading, typed, self.surfaces)

    def spellings(self, reading: str, surface: str) -> list[Word]:
        """Return the words with this reading and surface, or a new noun if there are none."""
        token = self.token(surface)  # to compare surfaces, each would have to be restored
        listed = [word for word in self.words(reading) if word.token == token]
        return listed or [self.new_word(reading, surface, self.grammar.word_class(NOUN), DEFAULT_COST)]

    def first_spellings(self, reading: str, surfaces: Sequence[str]) -> list[Word]:
        """Return the first of each surface's `spellings`, with one look-up for them all."""
        listed, noun = (
            {word.surface: word for word in reversed(self.words(reading))},
            self.grammar.word_class(NOUN),
        )
        return [
            listed.get(surface) or self.new_word(reading, surface, noun, DEFAULT_COST) for surface in surfaces
        ]

    def are_spellings(self, one: Word, other: Word) -> bool:
        """Whether they are one word, perhaps written in two ways, as 全て and すべて are."""
        if one.reading != other.reading or one.surface == other.surface:
            return one.reading == other.reading
        return self.spelling_key(one) == self.spelling_key(other)

    def spelling_key(self, word: Word) -> int | str:
        """Return what the spellings of one word share: the number of their group, or else the surface."""
        at = bisect_left(self._variants, word.token)
        is_listed = at < len(self._variants) and self._variants[at] == word.token
        return self._variant_groups[at] if is_listed else word.surface

    def prefixes(self, text: str) -> list[str]:
        """Return the readings in the lexicon file that `text` begins with."""
        return [text[: len(key)] for key in self.reading_trie.prefixes(_safe_key(text[: self.longest]))]

    def completions(self, prefix: str, limit: int) -> Iterator[str]:
        """Yield up to `limit` readings that begin with `prefix`."""
        return map(trie_key, islice(self.reading_trie.iterkeys(_safe_key(prefix)), limit))

    def place_added(self, text: str, by_surface: bool = False) -> list[Placed]:
        """Find the words of extending models in a reading, or in written text."""
        if not self._added_indexes:
            return []
        trie, index = self._added_indexes[by_surface]
        key = kana.narrow(text).encode(errors="replace").decode()
        return [
            Placed(start, start + len(found), word)
            for start in range(len(key))
            for found in trie.prefixes(key[start : start + self.longest])
            for word in index[found]
        ]


def _safe_key(text: str) -> str:
    """marisa takes neither lone surrogates nor NUL; no word holds the newline put in their place."""
    return trie_key(
        text if text.isprintable() else "".join(c if c.isprintable() or c == "\u3000" else "\n" for c in text)
    )
