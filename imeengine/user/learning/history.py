"""A small language model of what the user commits: words and pairs of words, lately and in the long run.

It is mixed with the base model in a way that only raises scores: a word gains ln(1 + Pu / P), where Pu is
its share of the user's text, and P its usual probability under the base model where they use it.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from imeengine.text.prefixes import shared_length
from imeengine.user.learning.undo import Journal
from imeengine.user.store.database import Store
from imeengine.user.store.prefix_index import starting_with

MOST_WORDS = 150_000
"""At this many, all counts are halved, and the words that have not come again since the last time go."""
_TOTAL = ("", 0, "")
_FADING_WORDS = 300  # over which a recent count falls to 1/e: about a page
# Pu's parts, and the counts that keep each from being sure too soon.
_LASTING_SHARE, _RECENT_SHARE, _PAIR_SHARE = 0.2, 0.3, 0.15
_PRIOR_WORDS, _PRIOR_PAIRS = 2000, 3
_WEIGHT = 1.5  # beside the scorers' weights
_MOST_NATS = 25.0


class Counted(NamedTuple):
    reading: str
    surface: str
    previous: str
    """The reading of the word before, if that is counted too."""
    nats: float
    """-ln of its probability under the base model."""


def _share_after(times: float, times_before: float) -> float:
    """Return a pair's share of all that has followed its first word."""
    return times / (max(times_before, times) + _PRIOR_PAIRS)


class Counts(NamedTuple):
    """The rest of a row of `ngrams`."""

    times: float = 0
    nats: float = 0
    recent: float = 0
    clock: int = 0

    def recent_at(self, clock: int) -> float:
        return self.recent * math.exp(min(self.clock - clock, 0) / _FADING_WORDS)

    def share(self, total: "Counts") -> float:
        lasting = _LASTING_SHARE * self.times / (total.times + _PRIOR_WORDS)
        return lasting + _RECENT_SHARE * self.recent_at(total.clock) / _FADING_WORDS

    def bonus(self, total: "Counts") -> float:
        return self._gain(self.share(total))

    def bonus_after(self, times_before: float) -> float:
        return self._gain(_PAIR_SHARE * _share_after(self.times, times_before))

    def _gain(self, share: float) -> float:
        return _WEIGHT * math.log1p(share * math.exp(min(self.nats / self.times, _MOST_NATS)))


def total_of(store: Store) -> Counts:
    rows = store.read("SELECT count, nats, recent, clock FROM ngrams WHERE kana = ''")
    return Counts(*rows[0]) if rows else Counts()


def count(journal: Journal, words: Iterable[Counted]) -> None:
    total = Counts(*journal.get("ngrams", _TOTAL) or ())
    for word in words:
        total = total._replace(times=total.times + 1, clock=total.clock + 1)
        for before in {"", word.previous}:
            key = before + word.reading, len(before), word.surface
            old = Counts(*journal.get("ngrams", key) or ())
            recent = old.recent_at(total.clock) + 1
            journal.put("ngrams", key, (old.times + 1, old.nats + word.nats, recent, total.clock))
    if total.times:
        journal.put("ngrams", _TOTAL, tuple(total))
    if total.times >= MOST_WORDS:
        journal.database.execute("DELETE FROM ngrams WHERE count < 1")
        journal.database.execute("UPDATE ngrams SET count = count / 2, nats = nats / 2")


def _shared_beginning(texts: Sequence[str]) -> str:
    return texts[0] if len(texts) == 1 else texts[0][: shared_length(min(texts), max(texts))]


# The index alone finds them, so that only their own rows are read.
_COMMONEST_WORDS = """
    SELECT kana, surface, count, nats, recent, clock FROM (
        SELECT kana, split, surface FROM ngrams INDEXED BY unigrams
        WHERE split = 0 AND kana >= ? AND kana < ? ORDER BY count DESC LIMIT +?
    ) JOIN ngrams USING (kana, split, surface)"""
_COMMONEST_PAIRS = """
    SELECT kana, surface, count FROM ngrams
    WHERE kana >= ? AND kana < ? AND +split = ? ORDER BY count DESC LIMIT +?"""


class CommittedWords:
    """The same counts, asked which words begin in a way. Answers are kept until the counts change."""

    _LISTED = 8
    _TOO_COMMON = 400  # times: what follows a word such as の is anything, and slow to look through

    def __init__(self, store: Store) -> None:
        self._store = store
        self._revision = (-1, -1)
        self._total = Counts()
        self._times: dict[str, float] = {}
        self._known: dict[tuple[str, str], list[tuple[str, str, float]]] = {}

    def refresh(self) -> bool:
        """Return whether the answers may have changed."""
        if (revision := self._store.revision("ngrams")) != self._revision or len(self._known) > 20_000:
            self._revision, self._total, self._known = revision, total_of(self._store), {}
            self._times = {}
            return True
        return False

    def __call__(self, previous: str, starts: Sequence[str]) -> list[tuple[str, str, float]]:
        """Return (reading, surface, probability) of words that begin so: anywhere, and after a reading."""
        shared = _shared_beginning(starts)
        found = self._listed("", shared)
        if shared and not found:
            return []
        if previous:
            found = found + self._listed(previous, shared)
        return found if len(starts) == 1 else [word for word in found if word[0].startswith(tuple(starts))]

    def has_any(self, starts: Sequence[str]) -> bool:
        """If not, no word that begins so follows any reading."""
        shared = _shared_beginning(starts)
        return not shared or bool(self._listed("", shared))

    def _listed(self, previous: str, start: str) -> list[tuple[str, str, float]]:
        known = self._known
        if (previous, start) not in known and self._total.times:
            shorter = known.get((previous, start[:-1])) if len(start) > 1 else None
            if shorter is not None and len(shorter) < self._LISTED:  # so that was all of them
                known[previous, start] = [word for word in shorter if word[0].startswith(start)]
            else:
                known[previous, start] = self._after(previous, start) if previous else self._anywhere(start)
        return known.get((previous, start), [])

    def _anywhere(self, start: str) -> list[tuple[str, str, float]]:
        rows = self._store.read(_COMMONEST_WORDS, *starting_with(start), self._LISTED) if start else []
        return [(reading, surface, Counts(*rest).share(self._total)) for reading, surface, *rest in rows]

    def _after(self, previous: str, start: str) -> list[tuple[str, str, float]]:
        if len(previous) == 1 and not start:  # thousands of rows begin with any one kana
            return []
        if (times := self._times.get(previous)) is None:
            query = "SELECT total(count) FROM ngrams WHERE kana = ? AND split = 0"
            times = self._times[previous] = self._store.read(query, previous)[0][0]
        if not times or (times > self._TOO_COMMON and not start):
            return []
        bounds, split = starting_with(previous + start), len(previous)
        rows = self._store.read(_COMMONEST_PAIRS, *bounds, split, self._LISTED)
        return [(kana[split:], surface, _share_after(count, times)) for kana, surface, count in rows]
