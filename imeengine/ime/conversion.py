"""A conversion being edited: its phrases, the one in focus, and that one's candidate list."""

from collections.abc import Sequence

from imeengine.ime.converter import Converter
from imeengine.ime.phrases import Phrase, words_of
from imeengine.lexicon.word import Word

PAGE_SIZE = 9


class Conversion:
    def __init__(self, converter: Converter, context: Sequence[Word], phrases: list[Phrase]) -> None:
        self._converter = converter
        self.context = tuple(context)
        self.offered = list(phrases)
        self.phrases = phrases
        self.focus = 0
        self.candidates: list[Phrase] = []
        """Empty while the window is closed."""
        self.selected = 0
        self.is_completion = False

    @classmethod
    def of_completions(
        cls, converter: Converter, context: Sequence[Word], completions: list[Phrase]
    ) -> "Conversion":
        conversion = cls(converter, context, completions[:1])
        conversion.candidates, conversion.offered, conversion.is_completion = completions, [], True
        return conversion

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

    def replace(self, phrase: Phrase) -> None:
        self.phrases[self.focus], self.candidates = phrase, []

    def _open(self) -> None:
        if not self.candidates:
            following = words_of(self.phrases[self.focus + 1 :])
            self.candidates = self._converter.candidates(
                self.focused, self.words_before(self.focus), following
            )
            self.selected = 0

    def _select(self, index: int) -> None:
        self.selected = index % len(self.candidates)
        self.phrases[self.focus] = self.candidates[self.selected]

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
        if index < len(self.candidates):
            self.replace(self.candidates[index])

    def resize(self, by: int) -> None:
        """Move the focused phrase's end, and convert it and all that follows again."""
        rest = "".join(phrase.reading for phrase in self.phrases[self.focus :])
        length = len(self.focused.reading) + by
        if self.is_completion or not 1 <= length <= len(rest):
            return
        self.phrases[self.focus :] = [
            self._converter.convert_as_one(rest[:length], self.words_before(self.focus))
        ]
        self.candidates = []
        if rest[length:]:
            self.phrases += self._converter.convert(rest[length:], self.words_before(self.focus + 1))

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
