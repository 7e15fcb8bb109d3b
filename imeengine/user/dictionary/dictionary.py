"""The user's own words, and how they enter the lattice."""

import re
import sqlite3
import time
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple, Self

from imeengine import limits
from imeengine.errors import InputError
from imeengine.lexicon.grammar import NOUN, UNKNOWN
from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.parts_of_speech import ABBREVIATION, HIDDEN, SUGGESTION_ONLY, canonical, stem
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import Setup, WordSource
from imeengine.text import kana
from imeengine.text.escaping import has_controls
from imeengine.user.incremental_lookup import Growing
from imeengine.user.learning.learning import forgetting
from imeengine.user.store.location import store_path
from imeengine.user.person_names import NAME_LABELS, stand_ins
from imeengine.user.store.prefix_index import PrefixIndex, starting_with
from imeengine.user.store.database import Store

_KANJI, _ONLY_HIRAGANA = re.compile("[一-鿿]"), re.compile("[ぁ-ゖー]+")
_COLUMNS = "reading, surface, part_of_speech, comment, priority"
_COUNT = "SELECT count(*) FROM words"
_ADD = (
    f"INSERT INTO words (stem, {_COLUMNS}, added) VALUES (?, ?, ?, ?, ?, ?, ?) "
    "ON CONFLICT (stem, reading, surface, part_of_speech) DO UPDATE SET "  # before 3.35 the key must be named
    "comment = coalesce(nullif(excluded.comment, ''), comment), "
    "priority = max(priority, excluded.priority), added = excluded.added"
)
_OUTRANKED = {"preferences": "reading = ?", "corrections": "reading = ?", "ngrams": "kana = ? AND split = 0"}
# Costs (500 to a nat): a fairly common noun, and rarer than nearly any in the lexicon.
_OWN_COST, _BULK_COST = 4000, 10000
# Bonuses in nats. Language models know nothing of a new word and charge it about 17. The longer its
# reading, the surer it is that the user means it; typed alone, it always comes first.
_BONUS_A_KANA, _MOST_BONUS, _ALONE_BONUS = 5.0, 20.0, 60.0
# Bulk words this short are rare kanji by the hundred. They are wanted only in a phrase's candidate list.
_SHORT_BULK_KANA, _PHRASE_KANA = 2, 8
_LONGEST_ENDING = 6  # kana that a form adds to its stem
_NAME_BONUS = 6.0  # over a common name, and a little below one that is chosen later


class UserWord(NamedTuple):
    reading: str
    surface: str
    part_of_speech: str = NOUN
    comment: str = ""
    priority: int = 1

    def checked(self) -> "UserWord":
        """Return the word in its stored form, or raise InputError."""
        reading, surface = kana.reading_key(self.reading.strip()), self.surface
        if "\u3099" in surface or "\u309a" in surface:  # decomposed by macOS; half-width kana may be meant
            surface = kana.compose(surface)
        for name, field in (("reading", reading), ("word", surface)):
            if not field:
                raise InputError(f"the {name} is empty")
            if has_controls(field):
                what = "line break" if {"\n", "\r"} & set(field) else "tab" if "\t" in field else ""
                raise InputError(f"the {name} holds a {what or 'control character'}")
        if max(len(reading), len(surface), len(self.comment)) > limits.DICTIONARY_FIELD_CHARACTERS:
            raise InputError(f"a field is over the limit of {limits.DICTIONARY_FIELD_CHARACTERS} characters")
        if _KANJI.search(reading) and _ONLY_HIRAGANA.fullmatch(surface):
            raise InputError(f"the reading {reading} holds kanji; the reading comes first, then the word")
        if has_controls(comment := self.comment):
            comment = "".join(" " if has_controls(letter) else letter for letter in comment)
        return UserWord(reading, surface, canonical(self.part_of_speech), comment, self.priority)


class UserDictionary:
    def __init__(self, store: Store) -> None:
        self._store = store

    def add(self, words: Iterable[UserWord]) -> int:
        """Add checked words, and return how many were new. A repeated word takes a new comment."""
        now, words = time.time(), list(words)
        # A word that is registered by name outranks what was learned before it.
        readings = [(word.reading,) for word in words if word.priority]

        def write(database: sqlite3.Connection) -> int:
            before = database.execute(_COUNT).fetchone()[0]
            database.executemany(_ADD, ((stem(*word[:3]), *word, now) for word in words))
            for table, where in _OUTRANKED.items():
                database.executemany(f"DELETE FROM {table} WHERE {where}", readings)
            return int(database.execute(_COUNT).fetchone()[0] - before)

        return self._store.transact(write, ("words", *_OUTRANKED))

    def remove(self, reading: str, surface: str | None = None) -> int:
        """Remove a word, or all the words of a reading, with what was learned about them."""
        key = kana.reading_key(reading)
        words = [(word.reading, word.surface) for word in self.words(key) if surface in (None, word.surface)]
        self._store.write(
            ("DELETE FROM words WHERE reading = ? AND surface = ?", words),
            *forgetting(words),
            ("DELETE FROM corrections WHERE instr(reading, ?) AND instr(phrases, ?)", words),
        )
        return len(words)

    def __len__(self) -> int:
        return int(self._store.read(_COUNT)[0][0])

    def words(self, reading: str | None = None) -> list[UserWord]:
        query = (
            f"SELECT {_COLUMNS} FROM words WHERE ?1 IS NULL OR reading = ?1 ORDER BY reading, added, surface"
        )
        return [UserWord(*row) for row in self._store.read(query, reading)]

    def completions(self, prefix: str, limit: int) -> list[tuple[str, str]]:
        return self._store.read(
            "SELECT reading, surface FROM words WHERE stem >= ? AND stem < ? "
            "AND part_of_speech != ? AND priority ORDER BY length(reading) LIMIT ?",
            *starting_with(kana.reading_key(prefix)),
            HIDDEN,
            limit,
        )

    def readings(self, prefix: str, limit: int) -> list[str]:
        """Return readings that begin so, of bulk words too. Those of the user's own come first."""
        key = kana.reading_key(prefix)
        stems = [key[:cut] for cut in range(max(1, len(key) - _LONGEST_ENDING), len(key))]
        query = (
            "SELECT reading FROM words "
            f"WHERE (stem >= ?1 AND stem < ?2 OR stem IN ({', '.join('?' * len(stems))})) "
            f"AND reading >= ?1 AND reading < ?2 AND part_of_speech != '{HIDDEN}' "
            f"ORDER BY priority DESC, length(reading) LIMIT {limit}"
        )
        return [reading for (reading,) in self._store.read(query, *starting_with(key), *stems)]


class _Form(NamedTuple):
    word: Word
    label: str
    is_own: bool
    """It is the dictionary form of a word that is not from a bulk dictionary."""


class DictionaryWords(WordSource):
    """The words of the user's dictionary."""

    def __init__(self, store: Store, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        columns = "reading, surface, part_of_speech, priority"
        self._index = PrefixIndex(store, "words", "stem", columns, self._forms)
        self._growing = Growing(self._find, _PHRASE_KANA)

    def _forms(self, _stem: str, rows: list[Any]) -> dict[int, dict[str, list[_Form]]]:
        """Return the words of one stem by length and reading, less bulk words that the lexicon has anyway."""
        lexicon = self._lexicon
        forms: dict[int, dict[str, list[_Form]]] = defaultdict(lambda: defaultdict(list))
        listed = cache(lambda reading: {word.token for word in lexicon.words(reading)})
        for whole, surface, label, priority in rows:
            inflected = lexicon.grammar.inflect(whole, surface, label)
            if label == SUGGESTION_ONLY or not (
                priority or lexicon.token(inflected[0][1]) not in listed(whole)
            ):
                continue
            bonus = max(0.0, min(_MOST_BONUS, _BONUS_A_KANA * (len(whole) - 1.5))) if priority else 0
            if priority and label in NAME_LABELS:
                names = stand_ins(lexicon, whole, surface, label, _NAME_BONUS)
                forms[len(whole)][whole] += [_Form(word, label, False) for word in names]
            for reading, text, word_class in inflected:
                word = lexicon.new_word(reading, text, word_class, _OWN_COST if priority else _BULK_COST)
                if reading and (priority or word.token not in listed(reading)):
                    # A word that the models do know needs less help.
                    word = word.retyped(reading, bonus / (2 if word.token else 1))
                    if not priority:  # 《 is common, but not as what やまかっこ means
                        word = Word(text, reading, word.role, UNKNOWN, word.left, word.right, word.cost)
                    forms[len(reading)][reading].append(
                        _Form(word, label, bool(priority) and reading == whole)
                    )
        return forms

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        return cls(setup.options.get("store") or Store(store_path()), setup.lexicon)

    def find(self, reading: str) -> list[Placed]:
        return self._growing(reading, self._index.refresh())

    def _find(self, reading: str, first_end: int) -> list[Placed]:
        key = kana.narrow(reading)
        placed = []
        for start, _, by_length in self._index.find(key, max(first_end - _LONGEST_ENDING, 0)):
            for length, by_reading in by_length.items():
                end = start + length
                found = key[start:end]
                wants_bulk = length > _SHORT_BULK_KANA or (start == 0 and len(key) <= _PHRASE_KANA)
                for word, label, is_own in by_reading.get(found, ()):
                    is_alone = is_own and found == key
                    if not (wants_bulk or word.cost != _BULK_COST) or (
                        label == ABBREVIATION and found != key
                    ):
                        continue
                    if is_alone or found != reading[start:end]:
                        word = word.retyped(reading[start:end], _ALONE_BONUS if is_alone else word.bonus)
                    placed.append(Placed(start, end, word, label == HIDDEN))
        return placed
