"""Guesses how what is being typed goes on: the rest of its last word, and the words that usually follow."""

import math
from bisect import insort
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from imeengine.engine.model import Model
from imeengine.engine.phrases import Phrase, distinct, literal
from imeengine.ime.prediction.volunteering import Volunteering
from imeengine.lexicon.word import Word
from imeengine.search.query import Query
from imeengine.text.key_slips import has_strays
from imeengine.user.dictionary.dictionary import UserDictionary
from imeengine.user.learning.history import CommittedWords
from imeengine.user.learning.learning import Learning

SUGGESTIONS = 3
Words = tuple[Word, ...]
_WORTH_A_GLANCE = 0.2  # keys that the best suggestion is expected to save
_BEGINNINGS, _WORDS_A_BEGINNING = 2, 6
_GUESSES, _GUESSES_IN_FULL = 6, 30
_EXTENSIONS, _EXTENSIONS_IN_FULL = 4, 60  # they bound the time of a key
_NEARLY_SURE, _LIKELY_NEXT, _NEGLIGIBLE = 0.85, 0.1, 0.004  # probabilities
_WORTH_EXTENDING, _WORTH_EXTENDING_IN_FULL = 0.06, 0.007  # the chance of a guess
_RIVAL = 0.05  # a second way to convert the same kana counts if it is this likely beside the first
# A long guess that misses a place now can still have one at the next key, so its length counts for less.
_LENGTH_POWER = 0.3
_HABIT_SHARE = 0.5
# The chance that a whole text from the history, or a word of the dictionary, is meant when it fits.
_HISTORY_CHANCE, _DICTIONARY_CHANCE, _SHORTEST_LOOKED_UP = 0.7, 0.2, 2
_HOPELESS_END, _POOR_END = -3.5, -2.0  # scores for ending the input, as after 書い and after し
_AUXILIARIES = frozenset(("ます", "まし", "ませ"))
_WITHOUT_ONE_KEY = str.maketrans("", "", "あいうえおんっーゃゅょ、。")


class Guess(NamedTuple):
    words: Words
    chance: float
    note: str = ""


def _keys(reading: str) -> int:
    return len(reading) + len(reading.translate(_WITHOUT_ONE_KEY))


def _without_bonuses(words: Sequence[Word]) -> Words:
    """What follows a word is remembered by that word, and a learnt one has another bonus each time."""
    return tuple([word.retyped(word.reading, 0) if word.bonus else word for word in words])


class Predictor:
    def __init__(
        self,
        model: Model,
        volunteering: Volunteering,
        dictionary: UserDictionary | None,
        history: tuple[Learning, CommittedWords] | None,
    ) -> None:
        self._volunteering = volunteering
        self._model = model
        self._next_words = model.next_words
        self._dictionary = dictionary
        self._learning = history[0] if history else None
        self._habits = history[1] if history else None
        self._following = lru_cache(maxsize=4096)(
            lambda context, in_full: self._next([""], context, 4, in_full)
        )
        self._likely = lru_cache(maxsize=4096)(self._next_words.beginning)
        self._committed = lru_cache(maxsize=16384)(self._word_if_allowed)
        self._can_end = lru_cache(maxsize=4096)(self._is_an_ending)
        self._dead_ends: set[str] = set()  # the ends of the last reading with which no word begins

    def warm_up(self) -> None:
        self._following((), False)

    def __call__(self, query: Query, pending: str, next_kana: Sequence[str], in_full: bool) -> list[Phrase]:
        """Return the suggestions, if they are worth a glance; or `in_full`, all that can be offered.

        `next_kana` is what the `pending` keys may become.
        """
        if self._habits and self._habits.refresh():
            self._following.cache_clear()
            self._dead_ends.clear()
        typed = _keys(query.text) + len(pending)
        guesses = list(self._remembered(query.text, next_kana))
        left = max(1 - sum(guess.chance for guess in guesses), _NEGLIGIBLE)
        guesses += [
            Guess(words, chance * left)
            for words, chance, _ in self._guessed(query, next_kana, in_full)
            if (in_full or chance * left > _NEGLIGIBLE) and self._volunteering.allows(words)
        ]
        hidden = [item.word.surface for item in query.placed if item.hides]
        by_text: dict[str, Guess] = {}
        for guess in guesses:
            if in_full or guess.chance > _NEGLIGIBLE:
                first = by_text.setdefault(text := "".join([word.surface for word in guess.words]), guess)
                if guess.chance > first.chance:
                    by_text[text] = first._replace(chance=guess.chance)
        if hidden:
            by_text = {text: one for text, one in by_text.items() if not any(map(text.__contains__, hidden))}
        best = _most_useful(by_text, typed)
        listed = [guess for guess, _ in best]
        if in_full:
            listed += sorted(by_text.values(), key=lambda one: -one.chance * self._worth(one.words, typed))
        elif not best or best[0][1] < _WORTH_A_GLANCE:
            return []
        return distinct(Phrase(words, note) for words, _, note in listed)

    def _remembered(self, reading: str, next_kana: Sequence[str]) -> Iterator[Guess]:
        if len(reading) < _SHORTEST_LOOKED_UP:
            return
        starts = tuple(reading + kana for kana in next_kana) or reading
        past = self._learning.completions(reading, 6) if self._learning else []
        lexicon, volunteering = self._model.lexicon, self._volunteering
        for whole, text, share in past:
            if whole.startswith(starts) and volunteering.allows_from_history(whole, text):
                yield Guess(literal(lexicon, whole, text).words, share * _HISTORY_CHANCE, "history")
        own = [] if self._dictionary is None else self._dictionary.completions(reading, 6)
        for whole, text in own:
            if whole.startswith(starts) and volunteering.allows(words := literal(lexicon, whole, text).words):
                yield Guess(words, _DICTIONARY_CHANCE / len(own) ** 2, "dictionary")

    def _guessed(self, query: Query, next_kana: Sequence[str], in_full: bool) -> list[Guess]:
        reading, context = query.text, _without_bonuses(query.context[-2:])
        found: dict[Words, float] = {}
        bests: dict[int, float] = {}
        most, count = 0.0, _WORDS_A_BEGINNING * (4 if in_full else 1)
        starts_at = self._unfinished_words(reading, next_kana)
        for position, score, words in self._next_words.beginnings(query, starts_at, _BEGINNINGS):
            rest, before = reading[position:], math.exp(score)
            if before < _NEGLIGIBLE * most or before < _RIVAL * bests.setdefault(position, before):
                continue
            if words and has_strays(words[-1].surface):
                continue
            words = _without_bonuses(words)
            if not (rest or next_kana):
                found[words] = before
                continue
            for word, chance in self._next(
                starts_at[position], (*context, *words)[-2:], count, in_full
            ).items():
                if word.reading != rest or in_full:
                    found[(*words, word)] = before * chance
                    most = max(most, before * chance)
        total = sum(found.values()) or 1
        ranked = sorted(found.items(), key=lambda item: -item[1])[: _GUESSES_IN_FULL if in_full else _GUESSES]
        guesses = [Guess(words, chance / total) for words, chance in ranked]
        return [
            guess for guess in self._extended(guesses, context, in_full) if self._can_end(guess.words[-1])
        ]

    def _unfinished_words(self, reading: str, next_kana: Sequence[str]) -> dict[int, tuple[str, ...]]:
        """Return the positions at which the last word may have begun, and how its reading would start.

        Most begin no word that reaches the end. Once that is so, it stays so at the next key.
        """
        known, self._dead_ends = self._dead_ends, set()
        starts_at = {}
        for position in range(len(reading) + 1):
            rest = reading[position:]
            if rest[:-1] in known or rest in known:
                self._dead_ends.add(rest)
            elif self._can_begin(starts := tuple([rest + kana for kana in next_kana or [""]])):
                starts_at[position] = starts
            elif not next_kana:
                self._dead_ends.add(rest)
        return starts_at

    def _can_begin(self, starts: tuple[str, ...]) -> bool:
        return self._next_words.has_any(starts) or bool(self._habits and self._habits.has_any(starts))

    def _next(self, starts: Sequence[str], context: Words, count: int, in_full: bool) -> dict[Word, float]:
        """Mix the model's words with the user's own."""
        likely = self._likely(tuple(starts), context, count, in_full)
        chances = {word: math.exp(score) for score, word in likely}
        if not self._habits:
            return chances
        # Most of the user's words are less likely than any of the model's, and are not worth looking up.
        least = min(chances.values()) if len(chances) == count and not in_full else 0
        for reading, surface, share in self._habits(context[-1].reading if context else "", starts):
            if (chance := _HABIT_SHARE * share) > least and (word := self._committed(reading, surface)):
                chances[word] = chances.get(word, 0) + chance
        return chances

    def _word_if_allowed(self, reading: str, surface: str) -> Word | None:
        if not self._volunteering.allows_from_history(reading, surface):
            return None
        return self._model.lexicon.spellings(reading, surface)[0]

    def _extended(self, guesses: list[Guess], context: Words, in_full: bool) -> list[Guess]:
        """Add likely words to the likeliest guesses, a few times. Punctuation saves too little."""
        least, waiting, done = _LIKELY_NEXT / (3 if in_full else 1), guesses[::-1], []
        for _ in range(_EXTENSIONS_IN_FULL if in_full else _EXTENSIONS):
            if not waiting or waiting[-1].chance < (
                _WORTH_EXTENDING_IN_FULL if in_full else _WORTH_EXTENDING
            ):
                break
            guess = waiting.pop()
            chances = self._following((*context, *guess.words)[-2:], in_full)
            total = max(sum(chances.values()), 1)
            likely = {word: chance / total for word, chance in chances.items() if word.role != "symbol"}
            for word, chance in likely.items():
                if chance >= least:
                    insort(waiting, Guess((*guess.words, word), guess.chance * chance), key=itemgetter(1))
            if max(likely.values(), default=0) <= _NEARLY_SURE:
                done.append(guess)
        return done + waiting[::-1][: None if in_full else _EXTENSIONS]

    def _is_an_ending(self, word: Word) -> bool:
        return not (
            word.role == "prefix"
            or word.reading.endswith("っ")
            or self._next_words.ending(word) < _HOPELESS_END
        )

    def _worth(self, words: Words, typed: int) -> float:
        """The list is for words and whole phrases: not for stems, nor for a word with each particle."""
        last, after = words[-1], self._following(words[-2:], False)
        is_stem = self._next_words.ending(last) < _POOR_END or (
            sum(chance for word, chance in after.items() if word.surface in _AUXILIARIES) > _LIKELY_NEXT * 4
        )
        adds_particle = len(words) > 1 and last.role == "function" and len(last.reading) == 1
        saved = max(_keys(Phrase(words).reading) - typed, 0)
        return (saved + 2) * (0.05 if is_stem else 0.25 if adds_particle else 1)


def _most_useful(by_text: dict[str, Guess], typed: int) -> list[tuple[Guess, float]]:
    """Pick suggestions one at a time, each for the keys that it saves beyond those picked before it."""
    saved = {
        text: _keys("".join([word.reading for word in guess.words])) - typed - 1
        for text, guess in by_text.items()
    }
    # What is left of each one's chance and of its saving, once the picked ones have taken theirs.
    left = {text: (by_text[text].chance, keys) for text, keys in saved.items() if keys > 0}
    picked: list[tuple[Guess, float]] = []
    while left and len(picked) < SUGGESTIONS:
        best = max(left, key=lambda text: left[text][0] * max(left[text][1], 0) ** _LENGTH_POWER)
        if (gain := math.prod(left.pop(best))) <= 0:
            break
        picked.append((by_text[best], gain))
        for text, (chance, keys) in left.items():
            if best.startswith(text):
                left[text] = max(min(chance, by_text[text].chance - by_text[best].chance), 0), keys
            elif text.startswith(best):
                left[text] = chance, min(keys, saved[text] - saved[best])
    return picked
