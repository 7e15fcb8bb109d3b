"""What the search is asked."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from imeengine.lexicon.placed import Placed
from imeengine.lexicon.respelling import Respelt
from imeengine.lexicon.word import Word


class Query(NamedTuple):
    text: str
    context: Sequence[Word] = ()
    placed: Sequence[Placed] = ()
    boundaries: Sequence[int] = ()
    """No word crosses one."""
    fixed: Sequence[Placed] = ()
    """These words alone cover their stretches."""
    written: bool = False
    """The text is written Japanese, to be split into words, and not a reading."""
    fills_list: bool = True
    """A short n-best list is worth a slow search for unlikely texts."""
    gaps: Sequence[int] = ()
    """Where the input had spaces. Only placed words cross one."""
    respelt: Sequence[Respelt] = ()

    def cut_at(self, cuts: Sequence[int]) -> list["Query"]:
        """Return a query for the text between each two cuts. Words that lie across a cut are left out."""
        fields: dict[str, list[Any]] = {}
        for name in ("placed", "fixed", "respelt", "boundaries", "gaps"):
            fields[name] = [[] for _ in cuts]
            for item in getattr(self, name):
                piece = bisect_right(cuts, item if isinstance(item, int) else item.start) - 1
                if isinstance(item, int):
                    fields[name][piece].append(item - cuts[piece])
                elif item.end <= cuts[piece + 1]:
                    fields[name][piece].append(
                        item._replace(start=item.start - cuts[piece], end=item.end - cuts[piece])
                    )
        return [
            self._replace(text=self.text[start:end], **{name: parts[piece] for name, parts in fields.items()})
            for piece, (start, end) in enumerate(pairwise(cuts))
        ]
