"""What a network is asked to judge, as plain data that can go to another process."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, pairwise
from operator import itemgetter
from typing import NamedTuple

from imeengine import Candidate, Word

_USERS_WISH = 3.0  # nats of bonus: a word that the user registered or chose is not the network's to judge
_EDITS, _CHARACTERS_AN_EDIT = 6, 10  # the most that are judged: in a sentence, and in a long line


class Edit(NamedTuple):
    """Puts `text` in the place of a stretch of the first candidate's."""

    start: int
    end: int
    text: str


class Case(NamedTuple):
    """The first candidate of one input, and how its close rivals differ from it."""

    context: str
    reading: str
    text: str
    rivals: Sequence[Sequence[Edit]]
    word_ends: Sequence[tuple[int, int]]
    """Where the first candidate's words begin and end: in the reading, and in the text."""

    @classmethod
    def of(
        cls, words: Sequence[Word], context: Sequence[Word], rivals: Sequence[Sequence[Edit]] = ()
    ) -> "Case":
        reading = "".join(word.reading for word in words)
        return cls(_text(context), reading, _text(words), rivals, list(_boundaries(words).items()))

    def around(self, edit: Edit, words: int) -> "Case":
        """Return the case of one edit, with so many words on either side."""
        ends = self.word_ends
        first, last = (bisect_left(ends, place, key=itemgetter(1)) for place in edit[:2])
        (kana_start, start), (kana_end, end) = (
            ends[max(0, first - words)],
            ends[min(len(ends) - 1, last + words)],
        )
        moved = Edit(edit.start - start, edit.end - start, edit.text)
        before = self.context + self.text[:start]
        return Case(before, self.reading[kana_start:kana_end], self.text[start:end], [[moved]], [])

    def edited(self, edits: Sequence[Edit]) -> str:
        text = self.text
        for start, end, replacement in reversed(edits):
            text = text[:start] + replacement + text[end:]
        return text


def edits(first: Sequence[Word], rival: Sequence[Word]) -> list[Edit]:
    """Compare the two between the word boundaries that they share. Differences that touch are one."""
    own, other = _boundaries(first), _boundaries(rival)
    own_text, other_text = _text(first), _text(rival)
    found: list[Edit] = []
    for start, end in pairwise(sorted(own.keys() & other.keys())):
        edit = Edit(own[start], own[end], other_text[other[start] : other[end]])
        if edit.text != own_text[edit.start : edit.end]:
            if found and found[-1].end == edit.start:
                earlier = found.pop()
                edit = Edit(earlier.start, edit.end, earlier.text + edit.text)
            found.append(edit)
    return found


def _text(words: Sequence[Word]) -> str:
    return "".join(word.surface for word in words)


def _boundaries(words: Sequence[Word]) -> dict[int, int]:
    """Map positions in the reading to those in the text."""
    in_reading = accumulate((len(word.reading) for word in words), initial=0)
    return dict(zip(in_reading, accumulate((len(word.surface) for word in words), initial=0), strict=True))


def _bonus(candidate: Candidate) -> float:
    return sum(max(word.bonus, 0) for word in candidate.words if word.role == "content")


def close_rivals(candidates: Sequence[Candidate], margin: float) -> dict[int, list[Edit]]:
    """Return the edits of each rival worth judging, by its index. One that combines known edits is free."""
    first, rivals = candidates[0], {}
    most = max(_EDITS, len(first.text) // _CHARACTERS_AN_EDIT)
    known: set[Edit] = set()
    for index, rival in enumerate(candidates[1:], 1):
        if first.score - rival.score <= margin and _bonus(first) - _bonus(rival) < _USERS_WISH:
            own = edits(first.words, rival.words)
            if len(known.union(own)) <= most:
                known.update(own)
                rivals[index] = own
    return rivals
