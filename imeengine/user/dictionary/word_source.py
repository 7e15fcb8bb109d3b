"""Brings the words of the user's dictionary into the search."""

from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple, Self

from imeengine.lexicon.grammar import UNKNOWN
from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.parts_of_speech import ABBREVIATION, HIDDEN, SUGGESTION_ONLY
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import Setup
from imeengine.plugin_api.source_calls import OwnWordSource
from imeengine.text import kana
from imeengine.user.dictionary.dictionary import ADDED, LONGEST_ENDING
from imeengine.user.incremental_lookup import IncrementalLookup
from imeengine.user.person_names import NAME_LABELS, TITLE_KANA, has_title, name_label, stand_ins
from imeengine.user.store.database import Store
from imeengine.user.store.location import store_path
from imeengine.user.store.prefix_index import PrefixIndex

# Costs (500 to a nat): a fairly common noun, and rarer than nearly any in the lexicon.
_OWN_COST, _BULK_COST = 4000, 10000
# Bonuses in nats. Language models know nothing of a new word and charge it about 17. The longer its
# reading, the surer it is that the user means it; typed alone, it always comes first.
_BONUS_A_KANA, _MOST_BONUS, _ALONE_BONUS = 5.0, 20.0, 60.0
# Bulk words this short are rare kanji by the hundred. They are wanted only in a phrase's candidate list.
_SHORT_BULK_KANA, _PHRASE_KANA = 2, 8
_NAME_BONUS = 9.0  # over a common name
_LISTED_NAME_COST = 8000
_SHORTEST_LONE_NAME, _SHORTEST_LONE_IMPORTED_NAME = 3, 5  # kana


class _Form(NamedTuple):
    word: Word
    label: str
    is_own: bool
    """It is the dictionary form of a word that is not from a bulk dictionary."""
    needs_title: bool = False
    """It counts only before a title such as さん, or when it is typed alone."""


class DictionaryWords(OwnWordSource):
    """The words of the user's dictionary."""

    def __init__(self, store: Store, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        columns = "reading, surface, part_of_speech, priority"
        self._index = PrefixIndex(store, "words", "stem", columns, self._forms)
        self._lookup = IncrementalLookup(self._find, TITLE_KANA, _PHRASE_KANA)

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
            is_name = bool(priority) and label in NAME_LABELS
            needs_title = is_name and not self._stands_alone(whole, priority)
            if is_name:
                names = stand_ins(lexicon, whole, surface, label, _NAME_BONUS)
                forms[len(whole)][whole] += [_Form(word, label, False, needs_title) for word in names]
            for reading, text, word_class in inflected:
                word = lexicon.new_word(reading, text, word_class, _OWN_COST if priority else _BULK_COST)
                if reading and (priority or word.token not in listed(reading)):
                    # A word that the models do know needs less help.
                    word = word.retyped(reading, bonus / (2 if word.token else 1))
                    if not priority:  # 《 is common, but not as what やまかっこ means
                        word = Word(text, reading, word.role, UNKNOWN, word.left, word.right, word.cost)
                    is_own = bool(priority) and reading == whole
                    if needs_title:
                        forms[len(reading)][reading].append(_Form(word, label, is_own, needs_title=True))
                        # It stays among the candidates, with nothing that would put it first.
                        word = Word(
                            text, reading, word.role, UNKNOWN, word.left, word.right, _LISTED_NAME_COST
                        )
                    forms[len(reading)][reading].append(_Form(word, label, is_own))
        return forms

    def _stands_alone(self, reading: str, priority: int) -> bool:
        """Whether a name may win with no title after it. みどり may not: it is far more often 緑."""
        words = self._lexicon.words(reading)
        if priority == ADDED:
            is_mostly_a_name = all(name_label(self._lexicon, word) for word in words[:1])
            return is_mostly_a_name and len(reading) >= _SHORTEST_LONE_NAME
        # Among the hundreds in a list, some sound like another's name, or like a word and its particle.
        return not words and len(reading) >= _SHORTEST_LONE_IMPORTED_NAME

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        return cls(setup.options.get("store") or Store(store_path()), setup.lexicon)

    def find(self, reading: str) -> list[Placed]:
        return self._lookup(reading, self._index.refresh())

    def _find(self, reading: str, first_end: int) -> list[Placed]:
        key = kana.narrow(reading)
        placed = []
        for start, _, by_length in self._index.find(key, max(first_end - LONGEST_ENDING, 0)):
            for length, by_reading in by_length.items():
                end = start + length
                found = key[start:end]
                wants_bulk = length > _SHORT_BULK_KANA or (start == 0 and len(key) <= _PHRASE_KANA)
                for word, label, is_own, needs_title in by_reading.get(found, ()):
                    is_alone = is_own and found == key
                    if needs_title and not (is_alone or has_title(key, end)):
                        continue
                    if not (wants_bulk or word.cost != _BULK_COST) or (
                        label == ABBREVIATION and found != key
                    ):
                        continue
                    if is_alone or found != reading[start:end]:
                        word = word.retyped(reading[start:end], _ALONE_BONUS if is_alone else word.bonus)
                    placed.append(Placed(start, end, word, label == HIDDEN))
        return placed
