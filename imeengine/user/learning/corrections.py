"""What corrections teach: bonuses for a word in a frame. A bonus is never below 0.

Each correction moves the chosen and the rejected words a step, anywhere and beside the same kana. It also
gives the chosen word what it needs to win in the same place, and when it is typed alone.
"""

from typing import NamedTuple

from imeengine.lexicon.grammar import UNKNOWN
from imeengine.lexicon.word import Word
from imeengine.text import kana
from imeengine.user.learning.undo import Journal

# The frames. Any other is the kana just before the word, perhaps with AFTER and the kana just after it.
ANYWHERE = ""
ALONE = "^"  # it is all of the input, but for a particle
NAME = "@"  # wherever a name could be; the label of the kind of name follows
BEFORE, AFTER = "(", ")"  # the kana on that side follow
NEAR, _SAME_PLACE = 2, 3  # kana
KANA_AFTER = NEAR + 1
"""At most this many kana after a word bear on its bonus."""
Frames = dict[str, list[tuple[str, float]]]
"""For each frame: the surfaces that have a bonus in it, with that bonus."""

# In nats.
_STEPS = {ANYWHERE: 1.1, BEFORE: 1.5, AFTER: 1.5}
_WINNING_MARGIN, _KATAKANA_MARGIN, _NAME_BONUS = 1.5, 5.5, 6.5
_MOST_FROM_STEPS, _MOST_ANYWHERE = 3.0, 1.5  # more would let a habit of spelling override the sense
_KATAKANA_CAP, _LARGEST_BONUS = 20.0, 80.0
_PARTICLES = frozenset(
    ("", *"がのをにへとではもやだ", "から", "まで", "より", "です", "には", "では", "とは")
)


class Use(NamedTuple):
    """A word, with all the kana that were typed on each side of it."""

    word: Word
    before: str
    after: str


class Lesson(NamedTuple):
    """A word that the user chose over what was offered."""

    use: Use
    shortfall: float
    """How many more nats it needed to win."""
    shortfall_alone: float
    """The same, had there been no words around it."""
    is_spelling: bool
    """It is the word that was offered, written another way. People are less consistent about that."""


def _near_frames(before: str, after: str) -> tuple[str, str, str]:
    return ANYWHERE, BEFORE + before[-NEAR:], AFTER + after[:NEAR]


def _exact_frame(before: str, after: str) -> str:
    return before[-_SAME_PLACE:] + AFTER + after[:NEAR]


def bonuses_at(frames: Frames, reading: str, start: int, end: int) -> dict[str, float]:
    """Return what the frames of one reading give its surfaces, at one place in the input."""
    before, after = reading[max(0, start - _SAME_PLACE) : start], reading[end : end + KANA_AFTER]
    bonuses: dict[str, float] = {}
    for frame in filter(frames.__contains__, _near_frames(before, after)):
        for surface, nats in frames[frame]:
            bonuses[surface] = bonuses.get(surface, 0) + nats
    if start:
        # A place is shorter if the input began there.
        places = [_exact_frame(before, after), before, before[-2:], before[-1]]
    else:
        places = [ALONE] if after in _PARTICLES else []
    for frame in filter(frames.__contains__, places):
        for surface, nats in frames[frame]:
            bonuses[surface] = max(bonuses.get(surface, 0), nats)
    return bonuses


def step(journal: Journal, use: Use, direction: int, now: float) -> None:
    word = use.word
    if direction < 0:
        for frame in (use.before[-_SAME_PLACE:], _exact_frame(*use[1:])) if use.before else (ALONE,):
            journal.put("preferences", (word.reading, word.surface, frame), None)
    for frame in _near_frames(use.before, use.after):
        if frame or direction < 0 or _stands_anywhere(word):
            most = _MOST_FROM_STEPS if frame else _MOST_ANYWHERE
            _add(journal, (word.reading, word.surface, frame), direction * _STEPS[frame[:1]], most, now)


def _stands_anywhere(word: Word) -> bool:
    """A scrap of kana that was right once, as よう or し, would break up other words all over a text."""
    return len(word.reading) > (2 if word.surface == word.reading else 1)


def _add(journal: Journal, key: tuple[str, str, str], nats: float, most: float, now: float) -> None:
    old = (journal.get("preferences", key) or [0])[0]
    bonus = min(old + nats, max(old, most))
    journal.put("preferences", key, (bonus, now) if bonus > 0.01 else None)


def teach(journal: Journal, lesson: Lesson, now: float) -> None:
    (word, before, after), margin = lesson.use, _WINNING_MARGIN
    if len(word.reading) < 2:
        return
    bonuses = {}
    is_katakana = len(word.reading) > 2 and word.surface == kana.katakana(word.reading)
    if is_katakana and (word.token == UNKNOWN or not (before or after)):
        # A spelling made by F7 has no contexts of its own to lift it, as its rival has.
        margin = _KATAKANA_MARGIN
        needed = max(min(lesson.shortfall, lesson.shortfall_alone), 0)
        bonuses[ANYWHERE] = min(word.bonus + needed + margin, _KATAKANA_CAP)
    bonuses[ALONE] = word.bonus + max(lesson.shortfall_alone, 0) + margin + _WINNING_MARGIN
    if before:
        frame = _exact_frame(before, after) if lesson.is_spelling else before[-_SAME_PLACE:]
        bonuses[frame] = word.bonus + max(lesson.shortfall, 0) + margin
    for frame, bonus in bonuses.items():
        _set(journal, word, frame, min(bonus, _LARGEST_BONUS), now)


def teach_name(journal: Journal, word: Word, label: str, now: float) -> None:
    _set(journal, word, NAME + label, _NAME_BONUS, now)


def _set(journal: Journal, word: Word, frame: str, bonus: float, now: float) -> None:
    """The latest choice must not have to climb over an earlier one for ever."""
    rivals = "SELECT reading, surface, previous FROM preferences WHERE reading = ? AND surface != ?"
    for key in journal.database.execute(rivals, (word.reading, word.surface)).fetchall():
        if key[2] == frame or key[2][:1] == frame[:1] == NAME:
            journal.put("preferences", key, None)
    journal.put("preferences", (word.reading, word.surface, frame), (bonus, now))
