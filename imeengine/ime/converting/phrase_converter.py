"""Converts as an IME needs: into phrases, with the user's words and learning, from key to key."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, lru_cache, partial
from itertools import accumulate, islice, zip_longest
from typing import Concatenate, ParamSpec, TypeVar

from imeengine.engine import default_sources
from imeengine.engine.conversion import nbest
from imeengine.engine.model import Model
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
from imeengine.engine.queries import make_query
from imeengine.engine.scores import path_score, score_tables
from imeengine.errors import ImeError
from imeengine.ime.composing.composition import Composition
from imeengine.ime.converting.candidate_list import candidates
from imeengine.ime.converting.house_style import HouseStyle
from imeengine.ime.options import Options
from imeengine.ime.prediction.predictor import Predictor
from imeengine.ime.prediction.volunteering import Volunteering
from imeengine.lexicon.english import english
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.placing import noted, within
from imeengine.lexicon.word import Word
from imeengine.search.query import Query
from imeengine.search.searcher_pool import LiveSearch
from imeengine.text.key_slips import REPAIR, repaired
from imeengine.user.dictionary.dictionary import UserDictionary
from imeengine.user.learning.commit_analysis import what_to_learn
from imeengine.user.learning.history import CommittedWords
from imeengine.user.learning.learning import Learning
from imeengine.user.learning.privacy import Privacy
from imeengine.user.learning.undo import Receipt
from imeengine.user.store.database import Store

_PREDICTED_FROM = 7  # kana at least, back to the start of a phrase
_ABSURD_NATS = 10.0
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def _with_fallback(
    method: Callable[Concatenate["PhraseConverter", _Arguments], _Result],
) -> Callable[Concatenate["PhraseConverter", _Arguments], _Result]:
    """If a plugin or the user's store fails, say so, and do the work without them."""

    def guarded(
        self: "PhraseConverter", /, *arguments: _Arguments.args, **options: _Arguments.kwargs
    ) -> _Result:
        try:
            return method(self, *arguments, **options)
        except ImeError as error:
            self._notify(str(error))
            return method(self._fallback, *arguments, **options)

    return guarded


class PhraseConverter:
    """For one typist at a time. Its failures go to `notify`, and are never raised."""

    def __init__(
        self, model: Model, store: Store | None, options: Options, notify: Callable[[str], object]
    ) -> None:
        self._notify, self._options = notify, options
        self._learning = Learning(store) if store and options.learn else None
        model = model.with_sources(*default_sources.FOR_TYPING)
        if store:
            names = default_sources.USER_DICTIONARY, *[default_sources.USER_LEARNING] * options.learn
            model = model.with_sources(*names, store=store, history=options.history)
        self.model, self._at_space = model.for_typing(False), model.for_typing(True)
        history = (
            (self._learning, CommittedWords(store)) if store and self._learning and options.history else None
        )
        self._volunteering = Volunteering(model.lexicon, options.never_suggest, self._learning)
        dictionary = UserDictionary(store) if store else None
        self._predictor = Predictor(model, self._volunteering, dictionary, history)
        self._could_become = lru_cache(maxsize=256)(options.romaji.could_become)
        self._placed: Sequence[Placed] = ()
        self._latin_words: Sequence[str] = ()
        """Those in what is being typed."""
        self.style = HouseStyle(model.lexicon, options, store)
        self._search = LiveSearch(model.searchers)
        self.context = lru_cache(maxsize=2)(model.analyzer.context)

    def follow(self, composition: Composition) -> None:
        self._latin_words, self.style.verbatim = composition.latin_words(), composition.verbatim_runs()

    def warm_up(self) -> None:
        self.model.analyzer.words("亜")
        english()
        self._predictor.warm_up()

    @cached_property
    def _fallback(self) -> "PhraseConverter":
        return PhraseConverter(self.model.without_python_plugins(), None, self._options, self._notify)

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
        self.style.refresh()
        if kept:
            query = query._replace(
                fixed=[item for at, phrase in kept.items() for item in placed(phrase.words, at)]
            )
        elif remembered := self._remembered(query):
            return self.style.of_conversion(remembered, context, respells=False)
        model = self._at_space if at_space else self.model
        words = self._search(query) if live or not model.rerankers else nbest(model, query, 1)[0].words
        phrases = self.style.of_conversion(around(words, kept or {}), context, list((kept or {}).values()))
        return with_notes(phrases, query.placed)

    def _query(self, reading: str, context: Sequence[Word]) -> Query:
        """Letters that were meant as letters are no slips, and no slip is repaired into an offensive word."""
        query = make_query(self.model, reading, context)
        if not any(item.note == REPAIR for item in noted(query.placed)):
            return query
        meant = [
            found.span() for word in self._latin_words for found in re.finditer(re.escape(word), reading)
        ]

        def is_wanted(item: Placed) -> bool:
            return item.note != REPAIR or (
                not any(item.start < end and start < item.end for start, end in meant)
                and self._volunteering.allows([item.word])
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
            for word in self.model.lexicon.spellings(reading, surface)
        ]
        words = self.model.searchers.best_words(query._replace(fixed=fixed))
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
        best, score = self.model.searchers.best_words(query), partial(path_score, self.model)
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
        found = nbest(self.model, query._replace(fills_list=False), 20)
        words = next((item.words for item in found if len(into_phrases(item.words)) == 1), found[0].words)
        return self.style.of_conversion([Phrase(words)], context)[0]

    @_with_fallback
    def as_kana(self, text: str) -> str:
        """Return kana as they are shown when they are not converted."""
        self.style.refresh()
        return self.style.of_kana(text)

    @_with_fallback
    def candidates(
        self, phrases: Sequence[Phrase], context: Sequence[Word], keys: Callable[[int], str]
    ) -> list[Phrase]:
        """List what the first phrase could be. `keys` gives those typed for so many kana from its start."""
        found = candidates(
            self.model, partial(self._query, context=context), phrases, keys, self._volunteering
        )
        return distinct([found[0], *self.style.of_candidates(found[1:], keeps_others=True)])

    @_with_fallback
    def predict(
        self, reading: str, pending: str, shown: Sequence[Phrase], context: Sequence[Word], in_full: bool
    ) -> tuple[list[Phrase], list[Phrase]]:
        """Return the phrases that stay as they are, and guesses at all the rest and what may follow it.

        `shown` is the conversion that `convert` last gave. Not `in_full`, only suggestions are wanted.
        """
        head, start = list(shown), len(Phrase(words_of(shown)).reading)
        while head and (
            start >= len(reading)
            or (len(reading) - start < _PREDICTED_FROM and head[-1].words[-1].role != "symbol")
        ):
            start -= len(head.pop().reading)
        tail = reading[start:]
        query = Query(tail, (*context[-2:], *words_of(head[-2:])), within(self._placed, start, len(reading)))
        next_kana = self._could_become(pending) if pending else []
        guesses = self._predictor(query, pending, next_kana, in_full) if next_kana or not pending else []
        if in_full and (meant := repaired(tail)) != tail:
            others = self._predictor(self._query(meant, query.context), pending, next_kana, True)
            guesses = distinct(phrase for pair in zip_longest(guesses, others) for phrase in pair if phrase)
        return head, distinct(self.style.of_candidates(guesses))

    @_with_fallback
    def scores(self, words: Sequence[Word], context: Sequence[Word]) -> dict[str, list[float]]:
        return score_tables(self.model, [words], context)[0]

    def literal(self, reading: str, text: str, learnable: bool = True) -> Phrase:
        return literal(self.model.lexicon, reading, text, learnable=learnable)

    @_with_fallback
    def learn(
        self, chosen: Sequence[Phrase], offered: Sequence[Phrase], context: Sequence[Word], privacy: Privacy
    ) -> Receipt:
        """Remember a commit. `offered` is what the IME had first shown for the same reading, if anything."""
        if not self._learning or privacy is Privacy.PRIVATE:
            return {}
        commit = what_to_learn(self.model, chosen, offered, context, self._options.history, privacy)
        return self._learning.record(commit._replace(habits=self.style.shown_by(chosen, offered)))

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
