"""`convert` and `reading`: a line out for each line in, as soon as it can be had."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from imeengine.cli import engine_options as engines
from imeengine.cli.running import text_output
from imeengine.engine.engine import Engine, model_of
from imeengine.errors import ImeError, InputError
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import Candidate
from imeengine.text.escaping import json_line, tsv_row
from imeengine.files.reader import read_batches
from imeengine.files.decompression import STANDARD_INPUT, source_name

Filter = Callable[[list[str]], Iterable[str]]
"""Gives a line for each line, up to any that fails."""
Maker = Callable[[Engine, Namespace], Filter]
_LINES_FOR_A_NETWORK = 64  # enough to fill its batches, and few enough for output to flow


class _Batch(NamedTuple):
    source: str
    first_line: int
    lines: list[str]


def _words(words: tuple[Word, ...]) -> list[dict[str, str]]:
    return [{"surface": word.surface, "reading": word.reading} for word in words]


def _converter(engine: Engine, arguments: Namespace) -> Filter:
    model = model_of(engines.personal(engine, arguments.romaji))
    model.prepare()
    context = model.context(arguments.context)
    to_kana: Callable[[str], str] = str
    if arguments.romaji:
        from imeengine.text.romaji import to_kana
    is_plain = arguments.format == "text" and arguments.nbest == 1

    def written(line: str, candidates: list[Candidate]) -> str:
        if arguments.format == "jsonl":
            listed = [
                {"text": text, "score": round(score, 4), "words": _words(words)}
                for text, score, words in candidates
            ]
            return json_line({"reading": line, "text": candidates[0].text, "candidates": listed})
        texts = [candidate.text for candidate in candidates]
        return texts[0] if is_plain else tsv_row(*([line] if arguments.format == "tsv" else []), *texts)

    def convert_line(line: str) -> str:
        query = model.query(to_kana(line), context)
        return model.convert(query) if is_plain else written(line, model.nbest(query, arguments.nbest))

    def convert_together(lines: list[str]) -> Iterable[str]:
        with suppress(ImeError):  # one at a time, the line at fault shows
            queries = [model.query(to_kana(line), context) for line in lines]
            return map(written, lines, model.nbest_of_each(queries, arguments.nbest))
        return map(convert_line, lines)

    return convert_together if model.slow_rerankers else partial(map, convert_line)


def _reader(engine: Engine, arguments: Namespace) -> Filter:
    def read_line(line: str) -> str:
        words = engine.analyze(line)
        kana = "".join([word.reading for word in words])
        if arguments.format == "jsonl":
            return json_line({"text": line, "reading": kana, "words": _words(words)})
        return tsv_row(kana, line) if arguments.format == "tsv" else kana

    return partial(map, read_line)


def _apply(line_filter: Filter, batch: _Batch) -> tuple[str, ImeError | None]:
    """Return the output up to the first failure, and that failure."""
    output: list[str] = []
    try:
        output.extend(line + "\n" for line in line_filter(batch.lines))
    except ImeError as error:
        return "".join(output), type(error)(f"{batch.source}:{batch.first_line + len(output)}: {error}")
    return "".join(output), None


def _batches(arguments: Namespace) -> Iterator[_Batch]:
    for source in arguments.files:
        count = 0
        for lines in read_batches(source, arguments.encoding):
            yield _Batch(source_name(source), count + 1, lines)
            count += len(lines)


def _small_batches(arguments: Namespace) -> Iterator[_Batch]:
    """With a progress bar, unless the terminal is busy with the text itself."""
    from tqdm import tqdm

    is_typed = STANDARD_INPUT in arguments.files and sys.stdin and sys.stdin.isatty()
    is_shown = sys.stderr.isatty() and not is_typed and (arguments.output or not sys.stdout.isatty())
    total = None
    if is_shown and all(map(os.path.isfile, arguments.files)):
        with suppress(ImeError):
            total = sum(len(batch.lines) for batch in _batches(arguments))
    with tqdm(total=total, unit=" lines", leave=False, disable=not is_shown) as bar:
        for source, first_line, lines in _batches(arguments):
            for first in range(0, len(lines), _LINES_FOR_A_NETWORK):
                yield _Batch(source, first_line + first, some := lines[first : first + _LINES_FOR_A_NETWORK])
                bar.update(len(some))


# A forked worker inherits the engine. It makes its own filter, as a SQLite connection must not be shared.
_engine: Engine | None = None
_worker_filter: Filter | None = None


def _apply_in_worker(make: Maker, arguments: Namespace, batch: _Batch) -> tuple[str, ImeError | None]:
    global _worker_filter
    _worker_filter = _worker_filter or make(_engine or engines.plain_engine(arguments), arguments)
    return _apply(_worker_filter, batch)


def _results(make: Maker, arguments: Namespace) -> Iterator[tuple[str, ImeError | None]]:
    global _engine
    engine = engines.plain_engine(arguments)
    if make is _converter and model_of(engine).slow_rerankers:  # a network uses every core by itself
        yield from map(partial(_apply, make(engine, arguments)), _small_batches(arguments))
        return
    if arguments.jobs == 1 or (STANDARD_INPUT in arguments.files and sys.stdin and sys.stdin.isatty()):
        yield from map(partial(_apply, make(engine, arguments)), _batches(arguments))
        return
    from imeengine.batch.processes import in_order, process_pool

    _engine = engine
    with process_pool(arguments.jobs) as pool:
        yield from in_order(
            partial(pool.submit, partial(_apply_in_worker, make, arguments)),
            _batches(arguments),
            4 * arguments.jobs,
        )


def _filter(make: Maker, arguments: Namespace) -> None:
    arguments.files = arguments.files or [STANDARD_INPUT]
    for source in arguments.files:  # fail before any work is done
        if source != STANDARD_INPUT and not os.path.exists(source):
            raise InputError(f"{source}: No such file or directory")
    with text_output(arguments.output, arguments.files) as write:
        for text, error in _results(make, arguments):
            write(text)
            if error:
                raise error


def convert(arguments: Namespace) -> None:
    _filter(_converter, arguments)


def reading(arguments: Namespace) -> None:
    _filter(_reader, arguments)
