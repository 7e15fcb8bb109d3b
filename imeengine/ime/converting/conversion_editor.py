"""A conversion being edited: its phrases, the one in focus, and that one's candidate list."""

from collections.abc import Sequence
from itertools import accumulate

from imeengine.engine.phrases import Phrase, words_of
from imeengine.ime.composing.composition import Composition
from imeengine.ime.converting.character_style import partner_of
from imeengine.ime.converting.phrase_converter import PhraseConverter
from imeengine.ime.converting.transliteration import next_form
from imeengine.ime.keys.commands import Command
from imeengine.lexicon.word import Word
from imeengine.text.signs import PARTNER

PAGE_SIZE = 9


class ConversionEditor:
    def __init__(
        self,
        converter: PhraseConverter,
        composition: Composition,
        context: Sequence[Word],
        phrases: list[Phrase],
    ) -> None:
        self._converter = converter
        self.composition = composition
        self.context = tuple(context)
        self.offered = (
            converter.convert(composition.reading, context) if composition.choices else list(phrases)
        )
        """What the user would have had without choosing."""
        self.phrases = phrases
        self.focus = 0
        self.candidates: list[Phrase] = []
        """Empty while the window is closed."""
        self.selected = 0
        self.is_completion = False
        self._covered: list[Phrase] = []  # the phrases from the focus on, when the window opened

    def complete_with(self, completions: list[Phrase]) -> None:
        """Add a last phrase that goes past what was typed, to be chosen from a list."""
        self.focus, self.phrases = len(self.phrases), [*self.phrases, completions[0]]
        self.candidates, self.offered, self.is_completion = completions, [], True

    @property
    def focused(self) -> Phrase:
        return self.phrases[self.focus]

    @property
    def focus_span(self) -> tuple[int, int]:
        """Where the focused phrase lies in the reading."""
        start = sum(len(phrase.reading) for phrase in self.phrases[: self.focus])
        return start, start + len(self.focused.reading)

    def words_before(self, index: int) -> tuple[Word, ...]:
        return self.context + words_of(self.phrases[:index])

    def move_focus(self, index: int) -> None:
        if not self.is_completion:
            self.focus, self.candidates = max(0, min(index, len(self.phrases) - 1)), []

    def transliterate(self, command: Command, whole: bool = False) -> None:
        """Write the focused phrase, or all the phrases as one, in the next form that a function key gives."""
        if whole:
            self.phrases = [Phrase(words_of(self.phrases))]
        reading, keys = self.focused.reading, self.composition.keys(*self.focus_span)
        text = next_form(command, reading, keys, "" if whole else self.focused.text)
        self.phrases[self.focus], self.candidates = self._converter.literal(reading, text), []
        self.composition.choices.add(self.focus_span[0], self.focused)

    def _open(self) -> None:
        if not self.candidates:
            self._covered, start = self.phrases[self.focus :], self.focus_span[0]
            self.candidates = self._converter.candidates(
                self._covered,
                self.words_before(self.focus),
                lambda length: self.composition.keys(start, start + length),
            )
            self.selected = 0

    def _select(self, index: int) -> None:
        """A candidate may take the place of several phrases."""
        self.selected = index % len(self.candidates)
        chosen = self.candidates[self.selected]
        if self.is_completion:
            self.phrases[self.focus] = chosen
            return
        count = (
            list(accumulate(len(phrase.reading) for phrase in self._covered)).index(len(chosen.reading)) + 1
        )
        self.phrases[self.focus :] = [chosen, *self._covered[count:]]
        self.composition.choices.add(self.focus_span[0], chosen)
        self._match_bracket()

    def _match_bracket(self) -> None:
        partner = partner_of(self.phrases, self.focus)
        if partner is not None and (text := PARTNER.get(self.focused.text)):
            self.phrases[partner] = self._converter.literal(self.phrases[partner].reading, text)
            start = sum(len(phrase.reading) for phrase in self.phrases[:partner])
            self.composition.choices.add(start, self.phrases[partner])

    def step(self, by: int) -> None:
        self._open()
        self._select(self.selected + by)

    def turn_page(self, by: int) -> None:
        self._open()
        pages = -(-len(self.candidates) // PAGE_SIZE)
        self._select((self.selected // PAGE_SIZE + by) % pages * PAGE_SIZE)

    def pick(self, number: int) -> None:
        """Choose by the number shown on the current page, and close the window."""
        index = self.selected // PAGE_SIZE * PAGE_SIZE + number - 1
        if 1 <= number <= PAGE_SIZE and index < len(self.candidates):
            self._select(index)
            self.candidates = []

    def resize(self, by: int) -> None:
        """Move the focused phrase's end, and convert it and all that follows again, but for the choices."""
        rest = "".join(phrase.reading for phrase in self.phrases[self.focus :])
        start, length = self.focus_span[0], len(self.focused.reading) + by
        if self.is_completion or not 1 <= length <= len(rest):
            return
        choices = self.composition.choices
        # A choice that the new end cuts through is not dropped, so it comes back when the end does.
        kept = choices.from_position(start + length)
        own = choices.from_position(start).get(0)
        if not own or len(own.reading) != length:
            own = self._converter.convert_as_one(rest[:length], self.words_before(self.focus))
        self.phrases[self.focus :], self.candidates = [own], []
        if rest[length:]:
            self.phrases += self._converter.convert(
                rest[length:], self.words_before(self.focus + 1), kept=kept
            )

    def keep_as_shown(self) -> None:
        """Make a choice of each phrase that converting afresh would not give."""
        choices, start = self.composition.choices, 0
        offered = set(
            zip(
                accumulate((len(phrase.reading) for phrase in self.offered), initial=0),
                self.offered,
                strict=False,
            )
        )
        for phrase in [] if self.is_completion else self.phrases:
            if (start, phrase) not in offered:
                choices.add(start, phrase)
            elif choices.from_position(start).get(0, phrase) != phrase:
                choices.drop(start, start + len(phrase.reading))
            start += len(phrase.reading)

    def split_off(self, count: int) -> tuple[list[Phrase], list[Phrase]]:
        """Remove the first phrases. Return them, and what was offered for the same kana if that is known."""
        taken, self.phrases = self.phrases[:count], self.phrases[count:]
        length = sum(len(phrase.reading) for phrase in taken)
        offered: list[Phrase] = []
        while self.offered and length > 0:
            length -= len(self.offered[0].reading)
            offered.append(self.offered.pop(0))
        if length:  # the boundary has moved, so what was offered no longer lines up with what is left
            self.offered = list(self.phrases)
            reading = "".join(phrase.reading for phrase in taken)
            offered = [] if self.is_completion else self._converter.convert(reading, self.context)
        self.context += words_of(taken)
        self.focus, self.candidates = 0, []
        return taken, offered
