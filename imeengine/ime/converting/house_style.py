"""Writes a conversion as this user does, by their settings and their habits."""

from collections.abc import Mapping, Sequence
from itertools import islice

from imeengine.engine.phrases import Phrase, words_of
from imeengine.ime.converting import character_style, stem_habits
from imeengine.ime.options import Options
from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.word import Word
from imeengine.user.learning.style import Habit, Habits
from imeengine.user.store.database import Store

_NO_HABITS: Mapping[Habit, float] = {}


class HouseStyle:
    def __init__(self, lexicon: Lexicon, options: Options, store: Store | None) -> None:
        self._lexicon, self._options = lexicon, options
        self._habits = Habits(store) if store and options.learn else None
        self.verbatim: Sequence[str] = ()
        """The runs of what is being typed that keep their width."""
        self._take(_NO_HABITS)

    def _take(self, habits: Mapping[Habit, float]) -> None:
        self._taken = habits
        self._table = character_style.character_table(self._options, habits)
        self._stems = stem_habits.by_sound(habits)

    def refresh(self) -> None:
        if self._habits and (habits := self._habits.counts()) is not self._taken:
            self._take(habits)

    def of_kana(self, text: str) -> str:
        return character_style.styled_text(text, self._table, self.verbatim)

    def of_conversion(
        self,
        phrases: list[Phrase],
        context: Sequence[Word],
        kept: Sequence[Phrase] = (),
        respells: bool = True,
    ) -> list[Phrase]:
        """The phrases of `kept` are the user's own choices, and stay as they are."""
        words = own = words_of(phrases)
        if self._table:
            words = tuple(character_style.styled_words(words, self._table, self.verbatim))
        reading = Phrase(own).reading if self._stems and respells else ""
        if stems := [habit for habit in self._stems if habit.kind in reading]:
            words = tuple([stem_habits.respelt(self._lexicon, word, stems) for word in words])
        if (matched := character_style.with_matching_brackets(context, words)) is own:
            return phrases
        remaining = iter(matched)
        styled = [phrase._replace(words=tuple(islice(remaining, len(phrase.words)))) for phrase in phrases]
        return [
            old if any(old is each for each in kept) else new
            for old, new in zip(phrases, styled, strict=True)
        ]

    def of_candidates(self, candidates: list[Phrase], keeps_others: bool = False) -> list[Phrase]:
        """One with a note is there for the way in which it is written. The others may follow as they were."""
        if not self._table:
            return candidates
        styled = [
            each if each.note else self.of_conversion([each], (), respells=False)[0] for each in candidates
        ]
        return styled + [
            old for old, new in zip(candidates, styled, strict=True) if keeps_others and old != new
        ]

    def shown_by(self, chosen: Sequence[Phrase], offered: Sequence[Phrase]) -> list[Habit]:
        """Return the habits that a commit shows."""
        if not offered or Phrase(words_of(chosen)).text == Phrase(words_of(offered)).text:
            return []
        found = (
            *character_style.character_habits(chosen, offered),
            *stem_habits.stem_habits(self._lexicon, chosen, offered),
        )
        return list(dict.fromkeys(found))
