"""The base of rerankers such as large networks, which need batches and a time limit. It is not public."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import Candidate, Reranker


class NBest(NamedTuple):
    candidates: Sequence[Candidate]
    context: Sequence[Word]


class SlowReranker(Reranker):
    """Takes far longer than the search. So files give it many lines at once, and the IME only Space."""

    steerings = 0
    """How often it may send the search back, by `better_prefix`."""

    def prepare(self) -> None:
        """Load now, so that a failure is not blamed on a line of input."""

    def rerank_all(self, lists: Sequence[NBest]) -> list[list[float]]:
        raise NotImplementedError

    def rerank(self, candidates: Sequence[Candidate], context: Sequence[Word]) -> Iterable[float]:
        return self.rerank_all([NBest(candidates, context)])[0]

    def in_time(self) -> Reranker:
        """Return a form of it that gives up, with scores of 0, and does not keep a typist waiting."""
        raise NotImplementedError

    def better_prefix(self, best: Candidate, context: Sequence[Word]) -> str | None:
        """Return a beginning that it would prefer to the candidate's."""
        return None

    def compare(self, best: Candidate, rival: Candidate, context: Sequence[Word]) -> float:
        """Return the rival's score less the other's, however far behind the search put it."""
        raise NotImplementedError
