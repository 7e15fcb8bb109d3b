"""The words that a phrase could be, ranked by the text on both sides."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate

from imeengine.engine.conversion import nbest
from imeengine.engine.model import Model
from imeengine.engine.phrases import Phrase, distinct, into_phrases, words_of
from imeengine.engine.scores import path_scores, quick_score
from imeengine.ime.converting.spellings import other_spellings
from imeengine.lexicon.grammar import POOLED_TOKENS
from imeengine.lexicon.word import Word
from imeengine.search.query import Query
from imeengine.text import kana

Words = tuple[Word, ...]
_SEARCHED, _SEARCHED_WIDER = 40, 12
_FOLLOWING = 6  # words of the later phrases that have a say
_RESCORED = 18  # two pages, which the lattice scorers put in order
_LONGEST_COMPOUND = 24  # kana
# A word this dear in the lexicon is rare even if its score is good: that was lent by another of its readings.
_RARE_COST = 9500
_RARE_KANA_COST = 7500  # kana forms are offered anyway, after the real homophones
_COMMON_COST = 7000  # a homophone that is cheaper is usual, whatever the context says

# In nats. These were set for the fewest presses of Space on phrases of held-out sources.
_LARGE_BONUS = 4.0
# Of the best. Below the first, several words for one are an invention; below the second, all is rare.
_LIKELY_WITHIN, _USUAL_WITHIN = 12.0, 20.0
_MIXED = 2.0  # against several words that are no word with its particles
_WIDER = 2.0  # against a candidate that also replaces the phrases after it


class RankedWords:
    """Each list is in order, best first."""

    def __init__(
        self, model: Model, query: Query, query_for: Callable[[str], Query], phrases: Sequence[Phrase]
    ) -> None:
        self._model, self._query, self._phrases, self._current = model, query, phrases, phrases[0]
        # A word with a large bonus would push all others out of the beam, and below the floor.
        modest = [item for item in query.placed if item.word.bonus < _LARGE_BONUS]
        searched = self._search(query._replace(placed=modest), _SEARCHED)
        best = quick_score(model, self._in_place(searched[0]), query.context)
        if len(modest) < len(query.placed):
            searched += self._search(query, _SEARCHED)
        from_lexicon = dict.fromkeys(self._lexicon_words())
        self._spellings = dict.fromkeys(other_spellings(model.lexicon, self._current.words))
        found = dict.fromkeys(
            [
                *searched,
                *from_lexicon,
                *self._spellings,
                *self._wider(query_for),
                *self._cut_otherwise(query_for),
            ]
        )
        scores = {
            words: quick_score(model, self._in_place(words), query.context) - self._handicap(words) - best
            for words in found
        }
        self.usual: list[Phrase] = []
        self.rare: list[Phrase] = []
        self.mixtures: list[Phrase] = []
        placed = {item.word for item in query.placed if item.word.bonus >= 0}
        for words in sorted(found, key=lambda words: -scores[words]):
            is_listed = words in from_lexicon
            is_real = is_listed or _is_real(words)
            is_common = is_listed and self._is_common_homophone(words[0])
            if is_common or words in self._spellings or (is_real and words[0] in placed):
                self.usual.append(Phrase(words))
            elif scores[words] >= -_USUAL_WITHIN and not self._is_rare(words):
                # Scraps that only spell the reading out, as がっ and こう do, are a kana form.
                is_likely = scores[words] >= -_LIKELY_WITHIN and Phrase(words).text != self._current.reading
                (self.usual if is_real or is_likely else self.mixtures).append(Phrase(words))
            elif is_listed or len(words) == 1:
                self.rare.append(Phrase(words))
        self.usual[:0] = self._rescored(distinct(self.usual)[:_RESCORED])

    def _search(self, query: Query, count: int) -> list[Words]:
        return [candidate.words for candidate in nbest(self._model, query._replace(fills_list=False), count)]

    def _in_place(self, words: Words) -> Words:
        """Return the words with the same stretch after them, however many phrases they replace."""
        length, following = sum(len(word.reading) for word in words), list[Word]()
        for word in self._stretch:
            following += [word] if length <= 0 else []
            length -= len(word.reading)
        return (*words, *following)

    @cached_property
    def _compound(self) -> Sequence[Phrase]:
        """The phrase, with those that follow it with no particle between: to a reader they are one."""
        phrases, count = self._phrases, 1
        while (
            count < len(phrases)
            and phrases[count - 1].words[-1].role not in ("function", "symbol")
            and phrases[count].words[0].role != "symbol"
            and sum(len(phrase.reading) for phrase in phrases[: count + 1]) <= _LONGEST_COMPOUND
        ):
            count += 1
        return phrases[:count]

    @cached_property
    def _stretch(self) -> Words:
        count = len(self._compound)
        following = max(_FOLLOWING, len(words_of(self._phrases[count : count + 1])))
        return words_of(self._compound) + words_of(self._phrases[count:])[:following]

    def _cut_otherwise(self, query_for: Callable[[str], Query]) -> Iterator[Words]:
        """Yield words across the compound's end, whose particle may be none: 大学と|し is 大学都市."""
        count, end = len(self._compound), len(Phrase(words_of(self._compound)).reading)
        both = Phrase(words_of(self._phrases[: count + 1]))
        if end < len(both.reading) <= _LONGEST_COMPOUND and both.words[-1].role != "symbol":
            for words in self._search(query_for(both.reading), _SEARCHED_WIDER):
                if end not in accumulate(len(word.reading) for word in words):
                    yield words

    def _wider(self, query_for: Callable[[str], Query]) -> Iterator[Words]:
        """Yield other conversions of the compound, each only as far as it differs."""
        if len(self._compound) > 1:
            for words in self._search(query_for(Phrase(words_of(self._compound)).reading), _SEARCHED_WIDER):
                for phrase in reversed(self._compound[1:]):
                    ending = Phrase(words[-len(phrase.words) :])
                    if (ending.text, ending.reading) != (phrase.text, phrase.reading):
                        break
                    words = words[: -len(phrase.words)]
                yield words

    def _lexicon_words(self) -> Iterator[Words]:
        """Yield the phrase with each word that could replace its first ones, whatever the beam did."""
        lexicon, own = self._model.lexicon, self._current.words
        for count in range(1, len(own) + 1):
            head = "".join(word.reading for word in own[:count])
            placed = [
                item.word for item in self._query.placed if item[:2] == (0, len(head)) and not item.hides
            ]
            yield from ((word, *own[count:]) for word in (*lexicon.words(head), *placed))
        if len(own) > 1 and own[0].role in ("prefix", "number"):  # then the word to choose is the second
            yield from ((own[0], word, *own[2:]) for word in lexicon.words(own[1].reading))

    def _handicap(self, words: Words) -> float:
        if len(Phrase(words).reading) > len(self._current.reading):
            return _WIDER
        if words in self._spellings:
            return 0.0
        return _MIXED * (not _is_real(words))

    def _is_common_homophone(self, word: Word) -> bool:
        own = self._current.words[0]
        return word.cost < _COMMON_COST and word.left == own.left and word.surface != own.surface

    def _is_rare(self, words: Words) -> bool:
        first = words[0]
        is_listed = first.token >= len(POOLED_TOKENS)  # a guess is dear for its letters
        rare_cost = _RARE_KANA_COST if kana.fold(first.surface) == first.reading else _RARE_COST
        return is_listed and first.cost >= rare_cost and first.token != self._current.words[0].token

    def _rescored(self, phrases: list[Phrase]) -> list[Phrase]:
        if not self._model.lattice_scorers:
            return []
        scores = path_scores(
            self._model, [self._in_place(each.words) for each in phrases], self._query.context
        )
        ranked = sorted(
            zip(scores, phrases, strict=True), key=lambda pair: self._handicap(pair[1].words) - pair[0]
        )
        return [phrase for _, phrase in ranked]


def _is_real(words: Sequence[Word]) -> bool:
    """One listed word, or one with its particles. A guess is not real, nor is a prefix on any noun."""
    if len(words) == 1:
        return True
    roles = [word.role for word in words]
    return len(into_phrases(words)) == 1 and set(roles[1:]) <= (
        {"function", "suffix"} if roles[0] == "number" else {"function"}
    )
