"""The `neural` plugin: reranks the close rivals of the first candidate by a network."""

import threading
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Self

from imeengine import Candidate, Reranker, Word
from imeengine.plugin_api.bases import Setup
from imeengine.plugin_api.slow_reranker import NBest, SlowReranker
from imeengine_plugins.neural.cases import Case, close_rivals
from imeengine_plugins.neural.loading import require_extra
from imeengine_plugins.neural.open_judge import open_judge
from imeengine_plugins.neural.options import PROMPTED, NeuralOptions
from imeengine_plugins.neural.worker import Worker

if TYPE_CHECKING:
    from imeengine_plugins.neural.judge import Judge

Scorer = Callable[[Sequence[Case]], list[list[float]] | None]


class NeuralReranker(SlowReranker):
    """A Hugging Face language model: masked, causal, or one that reads the kana in a prompt."""

    depth = 20

    def __init__(self, settings: NeuralOptions) -> None:
        require_extra()
        self.settings = settings
        self.steerings = settings.steer if settings.kind == PROMPTED else 0
        self._lock = threading.Lock()  # the network uses every core, and tokenizers are not for sharing

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        options = {key: str(value) if key == "file" else value for key, value in setup.options.items()}
        settings = NeuralOptions.of(options)
        if settings.model.startswith("."):
            settings = settings._replace(model=str((setup.folder / settings.model).resolve()))
        return cls(settings)

    @cached_property
    def judge(self) -> "Judge":
        return open_judge(self.settings)

    @cached_property
    def worker(self) -> Worker:
        return Worker(self.settings)

    def prepare(self) -> None:
        with self._lock:
            _ = self.judge

    def rerank_all(self, lists: Sequence[NBest]) -> list[list[float]]:
        with self._lock:
            return _scores(lists, self.settings.margin, lambda cases: self.judge.scores(cases))

    def in_time(self) -> Reranker:
        return _InTime(self.worker, self.settings.margin)

    def better_prefix(self, best: Candidate, context: Sequence[Word]) -> str | None:
        with self._lock:
            return self.judge.better_prefix(Case.of(best.words, context))

    def compare(self, best: Candidate, rival: Candidate, context: Sequence[Word]) -> float:
        with self._lock:
            return _scores([NBest((best, rival), context)], float("inf"), self.judge.scores)[0][1]


class _InTime(Reranker):
    depth = NeuralReranker.depth

    def __init__(self, worker: Worker, margin: float) -> None:
        self._worker, self._margin = worker, margin

    def rerank(self, candidates: Sequence[Candidate], context: Sequence[Word]) -> Iterable[float]:
        return _scores([NBest(candidates, context)], self._margin, self._worker.scores)[0]


def cases_of(lists: Sequence[NBest], margin: float) -> dict[int, tuple[list[int], Case]]:
    """For each list in which the first candidate has close rivals, return their indexes and its case."""
    found = {}
    for number, (candidates, context) in enumerate(lists):
        if candidates and (rivals := close_rivals(candidates[: NeuralReranker.depth], margin)):
            found[number] = list(rivals), Case.of(candidates[0].words, context, list(rivals.values()))
    return found


def _scores(lists: Sequence[NBest], margin: float, scorer: Scorer) -> list[list[float]]:
    """The first candidate scores 0. One that is not judged gets the lowest score, so that it passes none."""
    scores = [[0.0] * len(candidates) for candidates, _ in lists]
    cases = cases_of(lists, margin)
    answers = scorer([case for _, case in cases.values()]) if cases else None
    for (number, (indexes, _)), nats in zip(cases.items(), answers or (), strict=False):
        known = {0: 0.0} | dict(zip(indexes, nats, strict=True))
        scores[number] = [known.get(index, min(known.values())) for index in range(len(scores[number]))]
    return scores
