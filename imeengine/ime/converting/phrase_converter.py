"""Conversion as an IME needs it: phrases, the user's words and learning, and reuse between keystrokes."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, islice, zip_longest
from typing import Concatenate, ParamSpec, TypeVar

from imeengine.engine.backend import Backend
from imeengine.errors import ImeError
from imeengine.ime.candidates import candidates
from imeengine.user.learning.commit_analysis import what_to_learn
from imeengine.ime.options import Options
from imeengine.engine.phrases import (
    Phrase,
    around,
    distinct,
    into_phrases,
    literal,
    placed,
    with_notes,
    words_of,
)
from imeengine.ime.prediction.predictor import Predictor
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.lexicon.english import english
from imeengine.search.searcher import Query
from imeengine.text.key_slips import REPAIR, repaired
from imeengine.user.dictionary.dictionary import UserDictionary
from imeengine.user.learning.history import NextWords
from imeengine.user.learning.undo import Receipt
from imeengine.user.learning.learning import Learning
from imeengine.user.store.database import Store

_SOURCES = ("slip-repair", "number-forms", "date-forms", "postal-codes", "english-spellings", "symbol-names")
_PREDICTED_FROM = 7  # kana at least, back to the start of a phrase
_ABSURD_NATS = 10.0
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
        self._notify, self._options = notify, options
        self._learning = Learning(store) if store and options.learn else None
        backend = backend.with_sources(*_SOURCES)
        if store:
            names = "user-words", *["learned-words"] * options.learn
            backend = backend.with_sources(*names, store=store, history=options.history)
        self.backend, self._at_space = backend.for_typing(False), backend.for_typing(True)
        history = (self._learning, NextWords(store)) if store and self._learning and options.history else None
        self._predictor = Predictor(backend, UserDictionary(store) if store else None, history)
        self._could_become = lru_cache(maxsize=256)(options.romaji.could_become)
        self._placed: Sequence[Placed] = ()
        self.latin_words: Sequence[str] = ()
        """Those in what is being typed."""
        self._search = backend.live_search()
        self.context = lru_cache(maxsize=2)(backend.context)

    def warm_up(self) -> None:
        self.backend.analyze("亜")
        english()
        self._predictor.warm_up()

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
        at_space: bool = False,
    ) -> list[Phrase]:
        """Return the best phrases, with those of `kept` at their starts. Live, rerankers are left out."""
        query = self._query(reading, context)
        self._placed = query.placed
        if kept:
            query = query._replace(
                fixed=[item for at, phrase in kept.items() for item in placed(phrase.words, at)]
            )
        elif remembered := self._remembered(query):
            return remembered
        backend = self._at_space if at_space else self.backend
        words = self._search(query) if live or not backend.rerankers else backend.nbest(query, 1)[0].words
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
        """Return what the user made of this very input, unless it is absurd after this context."""
        if not (correction := self._learning.correction(query.text) if self._learning else None):
            return []
        phrases = correction.phrases
        spellings = [spelling for phrase in phrases for spelling in phrase]
        hidden = {(item.word.reading, item.word.surface) for item in query.placed if item.hides}
        if hidden & set(spellings):
            return []
        # Searching among the entries that spell each word recovers their classes.
        ends = accumulate(len(reading) for reading, _ in spellings)
        fixed = [
            Placed(end - len(reading), end, word)
            for end, (reading, surface) in zip(ends, spellings, strict=True)
            for word in self.backend.lexicon.spellings(reading, surface)
        ]
        words = self.backend.best(query._replace(fixed=fixed))
        if (
            query.context
            and query.context[-1].surface != correction.context
            and self._is_absurd(words, query)
        ):
            return []
        remaining = iter(words)
        return [Phrase(tuple(islice(remaining, len(phrase)))) for phrase in phrases]

    def _is_absurd(self, words: Sequence[Word], query: Query) -> bool:
        """Whether the context calls for a particle, or speaks far more against the words than none would."""
        best, score = self.backend.best(query), self.backend.path_score
        if Phrase(best).text == Phrase(tuple(words)).text:
            return False
        is_open = query.context[-1].role in ("content", "suffix", "number")
        if is_open and best[0].role == "function" and words[0].role != "function":
            return True
        lead = score(best, query.context) - score(words, query.context)
        return lead - max(score(best) - score(words), 0) > _ABSURD_NATS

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
    def predict(
        self, reading: str, pending: str, shown: Sequence[Phrase], context: Sequence[Word], in_full: bool
    ) -> tuple[list[Phrase], list[Phrase]]:
        """Return the phrases that stay as they are, and guesses at all the rest and what may follow it.

        `shown` is the conversion that `convert` last gave. Not `in_full`, only suggestions are wanted.
        """
        head, start = list(shown), sum(len(phrase.reading) for phrase in shown)
        while head and (
            start >= len(reading)
            or (len(reading) - start < _PREDICTED_FROM and head[-1].words[-1].role != "symbol")
        ):
            start -= len(head.pop().reading)
        tail = reading[start:]
        words = [
            Placed(first - start, end - start, word, hides, note)
            for first, end, word, hides, note in self._placed
            if first >= start and end - start <= len(tail)
        ]
        query = Query(tail, (*context[-2:], *words_of(head[-2:])), words)
        next_kana = self._could_become(pending) if pending else []
        guesses = self._predictor(query, pending, next_kana, in_full) if next_kana or not pending else []
        if in_full and (meant := repaired(tail)) != tail:
            others = self._predictor(self._query(meant, query.context), pending, next_kana, True)
            guesses = distinct(phrase for pair in zip_longest(guesses, others) for phrase in pair if phrase)
        return head, guesses

    @_with_fallback
    def scores(self, words: Sequence[Word], context: Sequence[Word]) -> dict[str, list[float]]:
        return self.backend.word_scores(words, context)

    def literal(self, reading: str, text: str, learnable: bool = True) -> Phrase:
        return literal(self.backend.lexicon, reading, text, learnable=learnable)

    @_with_fallback
    def learn(self, chosen: Sequence[Phrase], offered: Sequence[Phrase], context: Sequence[Word]) -> Receipt:
        """Remember a commit. `offered` is what the IME had first shown for the same reading, if anything."""
        if not self._learning:
            return {}
        return self._learning.record(
            what_to_learn(self.backend, chosen, offered, context, self._options.history)
        )

    @_with_fallback
    def unlearn(self, receipt: Receipt) -> None:
        if self._learning and receipt:
            self._learning.undo(receipt)

    @_with_fallback
    def forget(self, phrase: Phrase) -> bool:
        """Return whether anything had been learned about the phrase or its words."""
        spellings = [
            (phrase.reading, phrase.text),
            *((word.reading, word.surface) for word in phrase.words if word.role != "function"),
        ]
        return bool(self._learning and self._learning.forget(spellings))
