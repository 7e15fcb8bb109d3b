"""Conversion as an IME needs it: phrases, the user's words and learning, and reuse between keystrokes."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise

from imeengine.engine.backend import Backend
from imeengine.ime.candidates import candidates, literal
from imeengine.ime.phrases import Phrase, distinct, into_phrases, words_of
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.search.searcher import Query
from imeengine.text.misspellings import repaired
from imeengine.user.dictionary import UserDictionary
from imeengine.user.learning import Learning, Lesson, Spelling
from imeengine.user.store import Store

_SOURCES = ("slip-repair", "number-forms", "date-forms", "symbol-names")
_COMPLETIONS = 27
_READINGS_TRIED = 1500


class Converter:
    """For one session at a time."""

    def __init__(self, backend: Backend, store: Store | None, learns: bool) -> None:
        self.learning = Learning(store) if store and learns else None
        self._dictionary = UserDictionary(store) if store else None
        backend = backend.with_sources(*_SOURCES)
        if store:
            backend = backend.with_sources("user-words", *["learned-words"] * learns, store=store)
        self.backend = backend
        self._search = backend.live_search()
        self.context = lru_cache(maxsize=2)(backend.context)

    def convert(self, reading: str, context: Sequence[Word], live: bool = False) -> list[Phrase]:
        """Return the best phrases. A live conversion extends the last one, and leaves out rerankers."""
        query = self.backend.query(reading, context)
        if remembered := self._remembered(query):
            return remembered
        if live or not self.backend.rerankers:
            return into_phrases(self._search(query))
        return into_phrases(self.backend.nbest(query, 1)[0].words)

    def _remembered(self, query: Query) -> list[Phrase]:
        phrases = self.learning.correction(query.text) if self.learning else []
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

    def convert_as_one(self, reading: str, context: Sequence[Word]) -> Phrase:
        """Convert a reading that the user has made one phrase, as a single phrase if it can be."""
        query = self.backend.query(reading, context)
        if remembered := self._remembered(query):
            return Phrase(words_of(remembered))
        found = self.backend.nbest(query, 20)
        return Phrase(
            next((item.words for item in found if len(into_phrases(item.words)) == 1), found[0].words)
        )

    def candidates(self, phrase: Phrase, context: Sequence[Word], following: Sequence[Word]) -> list[Phrase]:
        return candidates(self.backend, self.backend.query(phrase.reading, context), phrase, following)

    def completions(self, prefix: str, context: Sequence[Word]) -> list[Phrase]:
        """Return what the user has typed before, their own words, and then the lexicon's likeliest."""
        own = (
            [(spelling, "history") for spelling in self.learning.completions(prefix, 9)]
            if self.learning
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
        phrases = [literal(self.backend, *spelling, note) for spelling, note in own]
        phrases += [Phrase((word,)) for word in words[:_COMPLETIONS]]
        return distinct(phrase for phrase in phrases if not self._is_hidden(phrase))

    def _is_hidden(self, phrase: Phrase) -> bool:
        return any(
            item.hides and item.word.surface in phrase.text
            for item in self.backend.query(phrase.reading, ()).placed
        )

    def learn(self, chosen: Sequence[Phrase], offered: Sequence[Phrase], context: Sequence[Word]) -> None:
        """Remember a commit. `offered` is what the IME had first shown for the same reading, if anything."""
        if not self.learning:
            return
        kept = [phrase for phrase in chosen if phrase.learnable]
        history = [(phrase.reading, phrase.text) for phrase in kept if len(phrase.reading) > 2]
        correction: list[list[Spelling]] = []
        lessons: list[Lesson] = []
        if len(kept) == len(chosen) > 1:
            history.append(
                ("".join(phrase.reading for phrase in kept), "".join(phrase.text for phrase in kept))
            )
        if offered and _outline(chosen) != _outline(offered):
            if len(kept) == len(chosen):
                correction = [[(word.reading, word.surface) for word in phrase.words] for phrase in chosen]
            generated = set(words_of(phrase for phrase in chosen if not phrase.learnable))
            lessons = [
                item
                for item in self._lessons(words_of(chosen), words_of(offered), context)
                if item.word not in generated
            ]
        self.learning.record(history, correction, lessons)

    def _lessons(
        self, chosen: Sequence[Word], offered: Sequence[Word], context: Sequence[Word]
    ) -> Iterator[Lesson]:
        """Compare the two stretch by stretch, between the word boundaries that they share."""
        chosen_at, offered_at = (
            {
                position: index
                for index, position in enumerate(accumulate((len(w.reading) for w in words), initial=0))
            }
            for words in (chosen, offered)
        )
        shared = sorted(chosen_at.keys() & offered_at.keys())
        score = self.backend.path_score(chosen, context)
        for start, end in pairwise(shared):
            first, last = chosen_at[start], chosen_at[end]
            wanted, instead = chosen[first:last], offered[offered_at[start] : offered_at[end]]
            if Phrase(tuple(wanted)).text == Phrase(tuple(instead)).text:
                continue
            rival = self.backend.path_score([*chosen[:first], *instead, *chosen[last:]], context)
            # The longest word carries the lesson, as it is the least likely to turn up by chance.
            index = max(range(first, last), key=lambda index: len(chosen[index].reading))
            previous = "".join(word.reading for word in chosen[:index])[-3:]
            alone = self.backend.path_score(instead) - self.backend.path_score(wanted)
            yield Lesson(chosen[index], previous, rival - score, alone)


def _outline(phrases: Sequence[Phrase]) -> list[Spelling]:
    return [(phrase.reading, phrase.text) for phrase in phrases]
