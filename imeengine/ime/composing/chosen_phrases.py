"""The phrases that the user has chosen in what is being typed. They outlast edits around them."""

from imeengine.engine.phrases import Phrase
from imeengine.text.prefixes import shared_length


class ChosenPhrases:
    def __init__(self) -> None:
        self._reading = ""
        self._phrases: dict[int, Phrase] = {}  # by their start in the reading

    def __bool__(self) -> bool:
        return bool(self._phrases)

    def add(self, start: int, phrase: Phrase) -> None:
        self.drop(start, start + len(phrase.reading))
        self._phrases[start] = phrase

    def drop(self, start: int, end: int) -> None:
        """Give up those that overlap a stretch."""
        self._phrases = {
            at: phrase
            for at, phrase in self._phrases.items()
            if at >= end or at + len(phrase.reading) <= start
        }

    def follow(self, reading: str) -> None:
        """Take the edited reading. A choice stays if the edit lies wholly to one side of it."""
        old, self._reading = self._reading, reading
        if not self._phrases or old == reading:
            return
        head = shared_length(old, reading)
        tail = shared_length(old[head:][::-1], reading[head:][::-1])
        self.drop(head, len(old) - tail)
        shift = len(reading) - len(old)
        self._phrases = {at + shift * (at >= head): phrase for at, phrase in self._phrases.items()}

    def remove_front(self, length: int) -> None:
        self._reading, self._phrases = self._reading[length:], self.from_position(length)

    def from_position(self, start: int = 0) -> dict[int, Phrase]:
        return {at - start: phrase for at, phrase in self._phrases.items() if at >= start}
