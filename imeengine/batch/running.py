"""Converts files or a pipe, on any number of processes, and writes each result as soon as it can be had."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from imeengine.batch import proofreading
from imeengine.batch.formats import presenter
from imeengine.batch.options import FileOptions
from imeengine.batch.records.subtitles import MARKUP
from imeengine.batch.sources import Part, parts_of
from imeengine.batch.spoken_hint import hint_for
from imeengine.batch.writing import Writer
from imeengine.engine.batches import LINES_FOR_A_NETWORK, Batch, BatchConverter, Done, in_a_thread_pool
from imeengine.engine.engine import Engine, model_of
from imeengine.errors import ImeError, InputError
from imeengine.files.decompression import STANDARD_INPUT, Source, source_name
from imeengine.files.output import binary_output

_LINES_A_BATCH, _BATCHES_AHEAD_A_JOB = 500, 4
Warn = Callable[[str], object]


def convert_file(engine: Engine, source: Source, output: Source, **options: Any) -> list[str]:
    """Do as `imeengine convert SOURCE -o OUTPUT` does. Each flag is a keyword, such as `column="かな"`.

    Return a message for each line that `keep_going` has passed through.
    """
    if unknown := sorted(options.keys() - set(FileOptions._fields)):
        raise TypeError(f"convert_file() takes no {unknown[0]!r}, only {', '.join(FileOptions._fields)}")
    faults: list[str] = []
    # The caller's program may have threads of its own, and a fork could then hang.
    convert_sources(
        lambda: engine, [source], Path(output), FileOptions(**options), faults.append, forks=False
    )
    return faults


def check_sources(sources: Sequence[Source]) -> None:
    """Fail before any work is done."""
    for source in sources:
        if source != STANDARD_INPUT and not os.path.exists(source):
            raise InputError(f"{source}: No such file or directory")


def convert_sources(
    make_engine: Callable[[], Engine],
    sources: Sequence[Source],
    output: Path | None,
    options: FileOptions,
    report: Warn,
    hint: Warn | None = None,
    shows_progress: bool = False,
    forks: bool = True,
) -> int:
    """Return how many lines were passed through.

    If it `forks`, each job is a process with its own engine and store. Otherwise jobs are threads.
    """
    options.check()
    check_sources(sources)
    make_converter = partial(_converter, make_engine, options)
    converter = make_converter()
    is_slow = bool(converter.model.slow_rerankers)  # a network uses every core by itself
    parts = parts_of(sources, options, LINES_FOR_A_NETWORK if is_slow else _LINES_A_BATCH)
    if is_slow and shows_progress:
        parts = _with_progress(parts, sources, options)
    waiting: deque[Part] = deque()
    batches = _batches(parts, waiting)
    converted: Iterator[Done[Any]]
    if is_slow or options.jobs == 1:
        converted = map(converter.convert, batches)
    elif forks:
        converted = _in_processes(partial(_convert_with, make_converter), batches, options.jobs)
    else:
        converted = in_a_thread_pool(converter, batches, options.jobs)
    with binary_output(output, sources) as stream:
        writer = Writer(stream, options, report)
        if options.format == "html":
            writer.write(proofreading.head(source_name(sources[0])))
        for done in converter.in_order(converted):
            if hint and done.batch.lines:
                if message := hint_for(converter.model, options, done.batch.lines):
                    hint(message)
                hint = None
            writer.write_part(waiting.popleft(), [outcome.result for outcome in done.outcomes])
        if options.format == "html":
            writer.write(proofreading.tail())
    return writer.faults


def _converter(make_engine: Callable[[], Engine], options: FileOptions) -> BatchConverter[Any]:
    model = model_of(make_engine())
    present = presenter(model, options)
    return BatchConverter(
        model, options.for_lines(), options.context, options.running_context, options.nbest, present
    )


def _convert_with(make_converter: Callable[[], BatchConverter[Any]]) -> Callable[[Batch], Done[Any]]:
    return make_converter().convert


def _batches(parts: Iterator[Part], waiting: deque[Part]) -> Iterator[Batch]:
    """Only the values go to the workers. Their parts wait here."""
    before = None
    for part in parts:
        waiting.append(part)
        values = part.values
        yield Batch(values, before, MARKUP if part.has_markup else "")
        before = values[-1] if values else before


def _with_progress(parts: Iterator[Part], sources: Sequence[Source], options: FileOptions) -> Iterator[Part]:
    from tqdm import tqdm

    total = None
    if all(map(os.path.isfile, sources)):
        with suppress(ImeError):
            total = sum(len(part.records) for part in parts_of(sources, options, _LINES_A_BATCH))
    with tqdm(total=total, unit=" lines", leave=False) as bar:
        for part in parts:
            yield part
            bar.update(len(part.records))


def filter_lines(
    make_filter: Callable[[], Callable[[str], str]],
    sources: Sequence[Source],
    output: Path | None,
    options: FileOptions,
) -> None:
    """Write a line for each line. Of the options, only those for reading and for processes count."""
    check_sources(sources)
    waiting: deque[Part] = deque()
    batches = _batches(parts_of(sources, options, _LINES_A_BATCH, finds_subtitles=False), waiting)
    make_function = partial(_for_batches, make_filter)
    function = make_function()
    with binary_output(output, sources) as stream:
        writer = Writer(stream, options, print)
        for results in (
            map(function, batches)
            if options.jobs == 1
            else _in_processes(make_function, batches, options.jobs)
        ):
            writer.write_part(waiting.popleft(), results)


def _for_batches(make_filter: Callable[[], Callable[[str], str]]) -> Callable[[Batch], list[str]]:
    line_filter = make_filter()
    return lambda batch: list(map(line_filter, batch.lines))


_in_this_worker: Callable[[Batch], Any]


def _start_worker(make_function: Callable[[], Callable[[Batch], Any]]) -> None:
    global _in_this_worker
    _in_this_worker = make_function()


def _apply_in_worker(batch: Batch) -> Any:
    return _in_this_worker(batch)


def _in_processes(
    make_function: Callable[[], Callable[[Batch], Any]], batches: Iterator[Batch], jobs: int
) -> Iterator[Any]:
    from imeengine.batch.processes import in_order, process_pool

    with process_pool(jobs, partial(_start_worker, make_function)) as pool:
        yield from in_order(
            lambda batch: pool.submit(_apply_in_worker, batch), batches, _BATCHES_AHEAD_A_JOB * jobs
        )
