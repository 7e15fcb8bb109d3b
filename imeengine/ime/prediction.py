"""Guesses how what is being typed goes on: the rest of its last word, and the words that usually follow."""

import math
import os
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from imeengine.engine.backend import Backend
from imeengine.ime.phrases import Phrase, distinct, literal
from imeengine.lexicon.word import Word
from imeengine.search.searcher import Query
from imeengine.text.misspellings import has_strays
from imeengine.user.dictionary import UserDictionary
from imeengine.user.habits import NextWords
from imeengine.user.learning import Learning

SUGGESTIONS = 3
Words = tuple[Word, ...]
_WORTH_A_GLANCE = 0.2  # keys that the best suggestion is expected to save
_BEGINNINGS, _WORDS_A_BEGINNING, _EXTENDED, _MOST_ADDED = 2, 8, 6, 5
_NEARLY_SURE, _LIKELY_NEXT, _NEGLIGIBLE = 0.85, 0.1, 0.004  # probabilities
_RIVAL = 0.05  # a second way to convert the same kana counts if it is this likely beside the first
_HABIT_SHARE = 0.5
# The chance that a whole text from the history, or a word of the dictionary, is meant when it fits.
_HISTORY_CHANCE, _DICTIONARY_CHANCE, _SHORTEST_LOOKED_UP = 0.7, 0.2, 2
_HOPELESS_END, _POOR_END = -3.5, -2.0  # scores for ending the input, as after 書い and after し
_AUXILIARIES = frozenset(("ます", "まし", "ませ"))
_ONE_KEY = frozenset("あいうえおんっーゃゅょ、。")


class Guess(NamedTuple):
    words: Words
    chance: float
    note: str = ""


def _keys(reading: str) -> int:
    return 2 * len(reading) - sum(letter in _ONE_KEY for letter in reading)


class Predictor:
    def __init__(
        self, backend: Backend, dictionary: UserDictionary | None, history: tuple[Learning, NextWords] | None
    ) -> None:
        self._backend = backend
        self._model = backend.next_words()
        self._dictionary = dictionary
        self._learning = history[0] if history else None
        self._habits = history[1] if history else None
        self._following = lru_cache(maxsize=4096)(lambda context: self._next([""], context, 4))
        self._likely = lru_cache(maxsize=4096)(self._model.beginning)
        self._spelling = lru_cache(maxsize=4096)(lambda *spelling: backend.lexicon.spellings(*spelling)[0])
        self._can_end = lru_cache(maxsize=4096)(self._is_an_ending)

    def warm_up(self) -> None:
        self._following(())

    def __call__(self, query: Query, pending: str, next_kana: Sequence[str], in_full: bool) -> list[Phrase]:
        """Return the suggestions, if they are worth a glance; or `in_full`, all that can be offered.

        `next_kana` is what the `pending` keys may become.
        """
        if self._habits and self._habits.refresh():
            self._following.cache_clear()
        typed = _keys(query.text) + len(pending)
        guesses = list(self._remembered(query.text, next_kana))
        left = max(1 - sum(guess.chance for guess in guesses), _NEGLIGIBLE)
        guesses += [
            Guess(words, chance * left) for words, chance, _ in self._guessed(query, next_kana, in_full)
        ]
        hidden = [item.word.surface for item in query.placed if item.hides]
        chances: dict[Phrase, float] = {}
        firsts: dict[str, Phrase] = {}
        for words, chance, note in guesses:
            text = (phrase := Phrase(words, note)).text
            if (in_full or chance > _NEGLIGIBLE) and not any(surface in text for surface in hidden):
                phrase = firsts.setdefault(text, phrase)
                chances[phrase] = max(chance, chances.get(phrase, 0))
        best = _most_useful(chances, typed)
        if in_full:
            rest = sorted(chances, key=lambda one: -chances[one] * self._worth(one, typed))
            return distinct([*(phrase for phrase, _ in best), *rest])
        return [phrase for phrase, _ in best] if best and best[0][1] >= _WORTH_A_GLANCE else []

    def _remembered(self, reading: str, next_kana: Sequence[str]) -> Iterator[Guess]:
        if len(reading) < _SHORTEST_LOOKED_UP:
            return
        starts = tuple(reading + kana for kana in next_kana) or reading
        past = self._learning.completions(reading, 6) if self._learning else []
        found = [(whole, text, share * _HISTORY_CHANCE, "history") for whole, text, share in past]
        if self._dictionary is not None:
            own = self._dictionary.completions(reading, 6)
            found += [(whole, text, _DICTIONARY_CHANCE / len(own) ** 2, "dictionary") for whole, text in own]
        for whole, text, chance, note in found:
            if whole.startswith(starts):
                yield Guess(literal(self._backend.lexicon, whole, text).words, chance, note)

    def _guessed(self, query: Query, next_kana: Sequence[str], in_full: bool) -> list[Guess]:
        reading, context = query.text, tuple(query.context[-2:])
        found: dict[Words, float] = {}
        bests: dict[int, float] = {}
        most = 0.0
        for position, score, words in self._model.beginnings(query, _BEGINNINGS):
            rest, before = reading[position:], math.exp(score)
            if before < _NEGLIGIBLE * most or before < _RIVAL * bests.setdefault(position, before):
                continue
            if words and has_strays(words[-1].surface):
                continue
            if not (rest or next_kana):
                found[words] = before
                continue
            starts = [rest + kana for kana in next_kana] or [rest]
            count = _WORDS_A_BEGINNING * (3 if in_full else 1)
            for word, chance in self._next(starts, (*context, *words)[-2:], count).items():
                if word.reading != rest or in_full:
                    found[(*words, word)] = before * chance
                    most = max(most, before * chance)
        total = sum(found.values()) or 1
        ranked = sorted(found.items(), key=lambda item: -item[1])[: 30 if in_full else 12]
        guesses = [Guess(words, chance / total) for words, chance in ranked]
        least = _LIKELY_NEXT / 3 if in_full else _LIKELY_NEXT
        extended = [
            longer for guess in guesses[:_EXTENDED] for longer in self._extended(guess, context, least)
        ]
        return [guess for guess in extended + guesses[_EXTENDED:] if self._can_end(guess.words[-1])]

    def _next(self, starts: Sequence[str], context: Words, count: int) -> dict[Word, float]:
        """Mix the model's words with the user's own."""
        likely = self._likely(tuple(starts), context, count)
        chances = {word: math.exp(score) for score, word in likely}
        if self._habits:
            shared, wanted = starts[0] if len(starts) == 1 else os.path.commonprefix(starts), tuple(starts)  # noqa: RUF071
            for previous in {"", context[-1].reading if context else ""}:
                for reading, surface, share in self._habits(previous, shared):
                    if reading.startswith(wanted):
                        word = self._spelling(reading, surface)
                        chances[word] = chances.get(word, 0) + _HABIT_SHARE * share
        return chances

    def _extended(self, guess: Guess, context: Words, least: float, most: int = _MOST_ADDED) -> list[Guess]:
        """Return the guess with those that add likely words to it. Punctuation saves too little."""
        if not most or guess.chance < _NEGLIGIBLE:
            return [guess]
        chances = self._following((*context, *guess.words)[-2:])
        total = max(sum(chances.values()), 1)
        likely = {
            word: chance / total
            for word, chance in chances.items()
            if chance >= least and word.role != "symbol"
        }
        longer = [
            each
            for word, chance in likely.items()
            for each in self._extended(
                Guess((*guess.words, word), guess.chance * chance), context, least, most - 1
            )
        ]
        return longer if max(likely.values(), default=0) > _NEARLY_SURE else [guess, *longer]

    def _is_an_ending(self, word: Word) -> bool:
        return not (
            word.role == "prefix" or word.reading.endswith("っ") or self._model.ending(word) < _HOPELESS_END
        )

    def _worth(self, phrase: Phrase, typed: int) -> float:
        """The list is for words and whole phrases: not for stems, nor for a word with each particle."""
        last, after = phrase.words[-1], self._following(phrase.words[-2:])
        is_stem = self._model.ending(last) < _POOR_END or (
            sum(chance for word, chance in after.items() if word.surface in _AUXILIARIES) > _LIKELY_NEXT * 4
        )
        adds_particle = len(phrase.words) > 1 and last.role == "function" and len(last.reading) == 1
        saved = max(_keys(phrase.reading) - typed, 0)
        return (saved + 2) * (0.05 if is_stem else 0.25 if adds_particle else 1)


def _most_useful(chances: dict[Phrase, float], typed: int) -> list[tuple[Phrase, float]]:
    """Pick suggestions one at a time, each for the keys that it saves beyond those picked before it."""
    options = [
        (phrase, phrase.text, chance, saved)
        for phrase, chance in chances.items()
        if chance > _NEGLIGIBLE and (saved := _keys(phrase.reading) - typed - 1) > 0
    ]
    picked: list[tuple[Phrase, str, float, int]] = []
    gains = []

    def gain(option: tuple[Phrase, str, float, int]) -> float:
        _, text, chance, saved = option
        chance -= max((other[2] for other in picked if other[1].startswith(text)), default=0)
        return chance * (saved - max((other[3] for other in picked if text.startswith(other[1])), default=0))

    while options and len(picked) < SUGGESTIONS and (most := gain(best := max(options, key=gain))) > 0:
        picked.append(best)
        gains.append(most)
    return [(option[0], most) for option, most in zip(picked, gains, strict=True)]
