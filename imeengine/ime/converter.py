"""Conversion as an IME needs it: phrases, the user's words and learning, and reuse between keystrokes."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate
from typing import Concatenate, ParamSpec, TypeVar

from imeengine.engine.backend import Backend
from imeengine.errors import ImeError
from imeengine.ime.candidates import candidates
from imeengine.ime.lessons import what_to_learn
from imeengine.ime.options import Options
from imeengine.ime.phrases import (
    Phrase,
    around,
    distinct,
    into_phrases,
    literal,
    placed,
    with_notes,
    words_of,
)
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.lexicon.word_tables import english
from imeengine.search.searcher import Query
from imeengine.text.misspellings import REPAIR, repaired
from imeengine.user.dictionary import UserDictionary
from imeengine.user.learning import Learning
from imeengine.user.store import Store

_SOURCES = ("slip-repair", "number-forms", "date-forms", "postal-codes", "english-spellings", "symbol-names")
_COMPLETIONS = 27
_READINGS_TRIED = 1500
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def _with_fallback(
    method: Callable[Concatenate["Converter", _Arguments], _Result],
) -> Callable[Concatenate["Converter", _Arguments], _Result]:
    """If a plugin or the user's store fails, say so, and do the work without them."""

    def guarded(self: "Converter", /, *arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        try:
            return method(self, *arguments, **options)
        except ImeError as error:
            self._notify(str(error))
            return method(self._fallback, *arguments, **options)

    return guarded


class Converter:
    """For one typist at a time. Its failures go to `notify`, and are never raised."""

    def __init__(
        self, backend: Backend, store: Store | None, options: Options, notify: Callable[[str], object]
    ) -> None:
        self._notify, self._options, learns = notify, options, options.learn
        self._learning = Learning(store) if store and learns else None
        self._dictionary = UserDictionary(store) if store else None
        backend = backend.with_sources(*_SOURCES)
        if store:
            backend = backend.with_sources("user-words", *["learned-words"] * learns, store=store)
        self.backend = backend
        self.latin_words: Sequence[str] = ()
        """Those in what is being typed."""
        self._search = backend.live_search()
        self.context = lru_cache(maxsize=2)(backend.context)

    def warm_up(self) -> None:
        self.backend.analyze("亜")
        english()

    @cached_property
    def _fallback(self) -> "Converter":
        return Converter(self.backend.without_outsiders(), None, self._options, self._notify)

    @_with_fallback
    def convert(
        self,
        reading: str,
        context: Sequence[Word],
        live: bool = False,
        kept: Mapping[int, Phrase] | None = None,
    ) -> list[Phrase]:
        """Return the best phrases, with those of `kept` at their starts. Live, rerankers are left out."""
        query = self._query(reading, context)
        if kept:
            query = query._replace(
                fixed=[item for at, phrase in kept.items() for item in placed(phrase.words, at)]
            )
        elif remembered := self._remembered(query):
            return remembered
        if live or not self.backend.rerankers:
            words = self._search(query)
        else:
            words = self.backend.nbest(query, 1)[0].words
        return with_notes(around(words, kept or {}), query.placed)

    def _query(self, reading: str, context: Sequence[Word]) -> Query:
        """Letters that were meant as letters are no slips."""
        query = self.backend.query(reading, context)
        if not self.latin_words:
            return query
        meant = [found.span() for word in self.latin_words for found in re.finditer(re.escape(word), reading)]

        def is_wanted(item: Placed) -> bool:
            return item.note != REPAIR or not any(
                item.start < end and start < item.end for start, end in meant
            )

        return query._replace(placed=list(filter(is_wanted, query.placed)))

    def _remembered(self, query: Query) -> list[Phrase]:
        phrases = self._learning.correction(query.text) if self._learning else []
        spellings = [spelling for phrase in phrases for spelling in phrase]
        hidden = {(item.word.reading, item.word.surface) for item in query.placed if item.hides}
        if not phrases or hidden & set(spellings):
            return []
        # Searching among the entries that spell each word recovers their classes.
        ends = accumulate(len(reading) for reading, _ in spellings)
        fixed = [
            Placed(end - len(reading), end, word)
            for end, (reading, surface) in zip(ends, spellings, strict=True)
            for word in self.backend.lexicon.spellings(reading, surface)
        ]
        words = iter(self._search(query._replace(fixed=fixed)))
        return [Phrase(tuple(next(words) for _ in phrase)) for phrase in phrases]

    @_with_fallback
    def convert_as_one(self, reading: str, context: Sequence[Word]) -> Phrase:
        """Convert a reading that the user has made one phrase, as a single phrase if it can be."""
        query = self._query(reading, context)
        if remembered := self._remembered(query):
            return Phrase(words_of(remembered))
        found = self.backend.nbest(query._replace(fills_list=False), 20)
        return Phrase(
            next((item.words for item in found if len(into_phrases(item.words)) == 1), found[0].words)
        )

    @_with_fallback
    def candidates(
        self, phrases: Sequence[Phrase], context: Sequence[Word], keys: Callable[[int], str]
    ) -> list[Phrase]:
        """List what the first phrase could be. `keys` gives those typed for so many kana from its start."""
        query = self._query(phrases[0].reading, context)
        return candidates(self.backend, query, phrases, keys)

    @_with_fallback
    def completions(self, prefix: str, context: Sequence[Word]) -> list[Phrase]:
        """Return what the user has typed before, their own words, and then the lexicon's likeliest."""
        own = (
            [(spelling, "history") for spelling in self._learning.completions(prefix, 9)]
            if self._learning
            else []
        )
        if self._dictionary is not None:
            own += [(spelling, "dictionary") for spelling in self._dictionary.completions(prefix, 9)]
        lexicon = self.backend.lexicon
        words = [
            word
            for start in dict.fromkeys((prefix, repaired(prefix)))
            for reading in lexicon.completions(start, _READINGS_TRIED)
            for word in lexicon.words(reading)[:2]
        ]
        # A longer word saves more typing, which is worth a nat a kana.
        words.sort(key=lambda word: -self.backend.path_score([word], context[-2:]) - len(word.reading))
        phrases = [literal(self.backend.lexicon, *spelling, note) for spelling, note in own]
        phrases += [Phrase((word,)) for word in words[:_COMPLETIONS]]
        return distinct(phrase for phrase in phrases if not self._is_hidden(phrase))

    def _is_hidden(self, phrase: Phrase) -> bool:
        return any(
            item.hides and item.word.surface in phrase.text
            for item in self.backend.query(phrase.reading, ()).placed
        )

    @_with_fallback
    def scores(self, words: Sequence[Word], context: Sequence[Word]) -> dict[str, list[float]]:
        return self.backend.word_scores(words, context)

    def literal(self, reading: str, text: str, learnable: bool = True) -> Phrase:
        return literal(self.backend.lexicon, reading, text, learnable=learnable)

    @_with_fallback
    def learn(self, chosen: Sequence[Phrase], offered: Sequence[Phrase], context: Sequence[Word]) -> None:
        """Remember a commit. `offered` is what the IME had first shown for the same reading, if anything."""
        if self._learning:
            self._learning.record(*what_to_learn(self.backend, chosen, offered, context))

    @_with_fallback
    def unlearn_since(self, moment: float) -> None:
        if self._learning:
            self._learning.undo_since(moment)

    @_with_fallback
    def forget(self, phrase: Phrase) -> bool:
        """Return whether anything had been learned about the phrase or its words."""
        spellings = [(phrase.reading, phrase.text), *((word.reading, word.surface) for word in phrase.words)]
        return bool(self._learning and self._learning.forget(spellings))
