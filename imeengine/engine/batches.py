"""Converts many lines, in order, with the same results however they are shared out."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Generic, NamedTuple, TypeVar, cast

from imeengine.engine.conversion import best_text, nbest_of_each
from imeengine.engine.lines.line import Line, is_plain
from imeengine.engine.lines.options import LineOptions
from imeengine.engine.model import Model
from imeengine.engine.queries import make_query
from imeengine.errors import ImeError
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import Candidate
from imeengine.search.query import Query

Result = TypeVar("Result")
LINES_FOR_A_NETWORK = 64  # enough to fill its batches, and few enough for output to flow
_LINES_FOR_A_THREAD, _BATCHES_AHEAD_A_THREAD = 32, 2


class Outcome(NamedTuple, Generic[Result]):
    result: Result | ImeError
    text: str
    """Without spaces or markup, as the next line's context."""


class Batch(NamedTuple):
    lines: Sequence[str]
    before: str | None
    """The line before them, if there is one."""
    markup: str = ""


class Done(NamedTuple, Generic[Result]):
    batch: Batch
    context: str
    """That of the first line. With a running context it is a guess."""
    outcomes: list[Outcome[Result]]


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _batches_of(groups: Iterable[Sequence[str]]) -> Iterator[Batch]:
    before = None
    for lines in groups:
        yield Batch(lines, before)
        before = lines[-1] if lines else before


class BatchConverter(Generic[Result]):
    """`present` makes a line's result from its `size` best candidates. Without it, the result is the text."""

    def __init__(
        self,
        model: Model,
        options: LineOptions,
        context: str = "",
        is_running: bool = False,
        size: int = 1,
        present: Callable[[Line, list[Candidate]], Result] | None = None,
    ) -> None:
        model.load_slow_rerankers()
        self.model, self._options, self._size, self._present = model, options, size, present
        self._context, self._is_running = context, is_running
        self._context_words = model.analyzer.context(context)

    def convert(self, batch: Batch) -> Done[Result]:
        """Any thread or process may do this, in any order."""
        options = self._options._replace(markup=batch.markup)
        if not self._is_running:
            return Done(batch, self._context, self._apart(batch.lines, options))
        guess = self._context if batch.before is None else self._one(batch.before, (), options).text
        return self._corrected(Done(batch, "", []), guess)

    def in_order(self, batches: Iterable[Done[Result]]) -> Iterator[Done[Result]]:
        """Where a batch guessed its context wrongly, convert its first lines again."""
        context = self._context
        for done in batches:
            yield (done := self._corrected(done, context) if self._is_running else done)
            context = done.outcomes[-1].text if done.outcomes else context

    def _corrected(self, done: Done[Result], context: str) -> Done[Result]:
        outcomes, used, true = list(done.outcomes), done.context, context
        options = self._options._replace(markup=done.batch.markup)
        for number, line in enumerate(done.batch.lines):
            if done.outcomes and used == true:
                break
            used = outcomes[number].text if done.outcomes else ""
            outcomes[number : number + 1] = [self._one(line, self.model.analyzer.context(true), options)]
            true = outcomes[number].text
        return Done(done.batch, context, outcomes)

    def _apart(self, lines: Sequence[str], options: LineOptions) -> list[Outcome[Result]]:
        with suppress(ImeError):  # one at a time, the line at fault shows
            if self.model.slow_rerankers:
                return self._together(lines, self._context_words, options)
            if not self._present:
                return self._in_stages(lines, options)
        return [self._one(line, self._context_words, options) for line in lines]

    def _in_stages(self, lines: Sequence[str], options: LineOptions) -> list[Outcome[Result]]:
        """Make all the queries before any search, which would push that work out of the processor's cache."""
        model, context = self.model, self._context_words
        queries = [make_query(model, line, context) if is_plain(line, options) else None for line in lines]
        return [
            self._as_text(query) if query else self._one(line, context, options)
            for line, query in zip(lines, queries, strict=True)
        ]

    def _as_text(self, query: Query) -> Outcome[Result]:
        text = best_text(self.model, query)
        return Outcome(cast(Result, text), text)

    def _one(self, typed: str, context: Sequence[Word], options: LineOptions) -> Outcome[Result]:
        try:
            if not self._present and is_plain(typed, options):
                return self._as_text(make_query(self.model, typed, context))
            return self._together([typed], context, options)[0]
        except ImeError as error:
            return Outcome(error, "")

    def _together(
        self, texts: Sequence[str], context: Sequence[Word], options: LineOptions
    ) -> list[Outcome[Result]]:
        lines = [Line(self.model, typed, context, options) for typed in texts]
        lists = nbest_of_each(self.model, [line.query for line in lines], self._size)
        return [
            Outcome(self._result(line, found), found[0].text)
            for line, found in zip(lines, lists, strict=True)
        ]

    def _result(self, line: Line, found: list[Candidate]) -> Result:
        return self._present(line, found) if self._present else cast(Result, line.restored(found[0]).text)


def on_threads(
    converter: BatchConverter[Result], lines: Iterable[str], jobs: int
) -> Iterator[tuple[str, Result | ImeError]]:
    """Yield each line with its result. Only a few are taken from `lines` ahead of that."""
    is_slow = bool(converter.model.slow_rerankers)  # a network uses every core by itself
    size = LINES_FOR_A_NETWORK if is_slow else _LINES_FOR_A_THREAD
    remaining = iter(lines)
    batches = _batches_of(iter(lambda: list(islice(remaining, size)), []))
    converted = (
        map(converter.convert, batches)
        if is_slow or jobs == 1
        else in_a_thread_pool(converter, batches, jobs)
    )
    for done in converter.in_order(converted):
        yield from zip(done.batch.lines, (outcome.result for outcome in done.outcomes), strict=True)


def in_a_thread_pool(
    converter: BatchConverter[Result], batches: Iterator[Batch], jobs: int
) -> Iterator[Done[Result]]:
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(jobs)
    try:
        running = deque(
            pool.submit(converter.convert, batch) for batch in islice(batches, _BATCHES_AHEAD_A_THREAD * jobs)
        )
        while running:
            yield running.popleft().result()
            running.extend(pool.submit(converter.convert, batch) for batch in islice(batches, 1))
    finally:
        pool.shutdown(cancel_futures=True)
