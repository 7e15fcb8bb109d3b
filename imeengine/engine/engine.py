"""The public converter."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from imeengine.engine import loading
from imeengine.engine.batches import BatchConverter, on_threads, usable_cores
from imeengine.engine.conversion import best_text, nbest
from imeengine.engine.lattices import DEFAULT_MARGIN, Arc, lattice
from imeengine.engine.lines.constraints import Fixed
from imeengine.engine.lines.line import Line, is_plain
from imeengine.engine.lines.options import LineOptions
from imeengine.engine.model import Model
from imeengine.engine.plugin_selection import PluginRequest
from imeengine.engine.queries import make_query
from imeengine.engine.review import Review, reviews
from imeengine.engine.scores import explain
from imeengine.errors import ImeError, InputError
from imeengine.lexicon.word import Word
from imeengine.model_files.manifest import ModelName
from imeengine.plugin_api.bases import Candidate


class Engine:
    """Converts kana to Japanese text. It is read-only, any number of threads may share it, and it pickles.

    >>> Engine.load().convert("きょうはいいてんきですね")
    '今日はいい天気ですね'
    """

    def __init__(self, _model: Model, _origin: loading.Origin | None = None) -> None:
        """Use `Engine.load`."""
        self._model, self._origin = _model, _origin

    @classmethod
    def load(
        cls,
        model: ModelName = None,
        *,
        plugins: Iterable[PluginRequest] = (),
        fast: bool = False,
        beam: int | None = None,
        beam_margin: float | None = None,
    ) -> "Engine":
        """Open a model folder, or the default model.

        Each of `plugins` is a plugin instance, (instance, weight), or text such as "mine.py=0.5" or
        "mine.py:name,key=value". Naming a plugin of the model changes its weight or options. `fast` is
        about three times as fast, and gets about 75% more sentences wrong. At each position the search
        keeps at most `beam` hypotheses, within `beam_margin` nats of the best; by default, as the model says.
        """
        search = {
            key: value for key, value in (("width", beam), ("margin", beam_margin)) if value is not None
        }
        return cls(*loading.load(model, [plugins] if isinstance(plugins, str) else plugins, fast, search))

    def __reduce__(self) -> tuple[Callable[[loading.Origin], "Engine"], tuple[loading.Origin]]:
        if self._origin is None:
            raise TypeError("only an Engine that Engine.load has made can be pickled")
        return _unpickled, (self._origin,)

    def convert(
        self,
        reading: str,
        *,
        context: str = "",
        boundaries: Iterable[int] = (),
        fixed: Iterable[Fixed] = (),
        romaji: bool = False,
        spoken: bool = False,
        join: bool = False,
        keep_katakana: bool = False,
    ) -> str:
        """Return the best text for a reading.

        `context` is the text to its left. No word crosses a position in `boundaries`. Each of `fixed` is
        (start, end, surface): that stretch of the reading is that word.

        `romaji` reads keys. `spoken` reads pronunciations too, such as ワタシワ, and with `romaji` it reads
        Hepburn and Kunrei. `join` drops the spaces between words. `keep_katakana` leaves katakana as it is.
        """
        model, options = self._model, LineOptions(romaji, spoken, join, keep_katakana)
        words_before = model.analyzer.context(context)
        if is_plain(reading, options) and not (boundaries or fixed):
            return best_text(model, make_query(model, reading, words_before))
        line = Line(model, reading, words_before, options, boundaries, fixed)
        return line.restored(nbest(model, line.query, 1)[0]).text

    def nbest(
        self,
        reading: str,
        n: int = 10,
        *,
        context: str = "",
        boundaries: Iterable[int] = (),
        fixed: Iterable[Fixed] = (),
        romaji: bool = False,
        spoken: bool = False,
        join: bool = False,
        keep_katakana: bool = False,
    ) -> list[Candidate]:
        """Return up to n candidates with distinct texts, best first. Other arguments are as in `convert`."""
        line = self._line(
            reading, context, LineOptions(romaji, spoken, join, keep_katakana), boundaries, fixed
        )
        return list(map(line.restored, nbest(self._model, line.query, n)))

    def review(
        self,
        reading: str,
        *,
        context: str = "",
        romaji: bool = False,
        spoken: bool = False,
        join: bool = False,
        keep_katakana: bool = False,
    ) -> Review:
        """As `convert`, with the chance that the text and each of its words is right, and their rivals."""
        line = self._line(reading, context, LineOptions(romaji, spoken, join, keep_katakana))
        return self._review(line, nbest(self._model, line.query, 1))

    def convert_many(
        self,
        readings: Iterable[str],
        jobs: int | None = None,
        *,
        context: str = "",
        running_context: bool = False,
        confidence: bool = False,
        keep_going: bool = False,
        romaji: bool = False,
        spoken: bool = False,
        join: bool = False,
        keep_katakana: bool = False,
    ) -> Iterator[Any]:
        """Yield the text of each reading, lazily and in order, from `jobs` threads: by default, one a core.

        With `confidence`, yield a Review instead. With `running_context`, a reading's context is the text of
        the one before. With `keep_going`, a reading that fails is logged by its number, and yielded as it is.
        """
        if isinstance(readings, str):
            raise InputError("convert_many takes many readings; for one, use convert")
        if jobs is not None and jobs < 1:
            raise InputError(f"jobs must be 1 or more, not {jobs}")
        options, present = (
            LineOptions(romaji, spoken, join, keep_katakana),
            self._review if confidence else None,
        )
        converter = BatchConverter(self._model, options, context, running_context, 1, present)
        return _results(on_threads(converter, readings, jobs or usable_cores()), keep_going, confidence)

    def lattice(
        self, reading: str, *, context: str = "", margin: float = DEFAULT_MARGIN, temperature: float = 1.0
    ) -> list[Arc]:
        """Return the arcs of the paths within `margin` nats of the best. Rerankers take no part.

        For the posteriors, scores are divided by `temperature`. At 1 they are far too sure of themselves.
        """
        return lattice(self._model, self._line(reading, context, LineOptions()), margin, temperature)

    def analyze(self, text: str) -> tuple[Word, ...]:
        """Split written text into words with readings."""
        return self._model.analyzer.words(text)

    def reading(self, text: str) -> str:
        """Return the kana that one would type for written text."""
        return "".join([word.reading for word in self.analyze(text)])

    def explain(self, candidates: Sequence[Candidate], *, context: str = "") -> list[dict[str, list[float]]]:
        """For each candidate, return each plugin's weighted score for each word and then for the end."""
        return explain(self._model, candidates, self._model.analyzer.context(context))

    def _line(
        self,
        reading: str,
        context: str,
        options: LineOptions,
        boundaries: Iterable[int] = (),
        fixed: Iterable[Fixed] = (),
    ) -> Line:
        return Line(self._model, reading, self._model.analyzer.context(context), options, boundaries, fixed)

    def _review(self, line: Line, candidates: list[Candidate]) -> Review:
        return reviews(self._model, line, candidates)[0]


def _unpickled(origin: loading.Origin) -> Engine:
    return Engine(loading.load_again(origin), origin)


def _results(converted: Iterable[tuple[str, Any]], keep_going: bool, is_reviewed: bool) -> Iterator[Any]:
    for number, (reading, result) in enumerate(converted, 1):
        if isinstance(result, ImeError):
            if not keep_going:
                raise type(result)(f"reading {number}: {result}") from result
            import logging

            logging.getLogger("imeengine").warning("reading %d is passed through: %s", number, result)
            result = Review(reading, 0.0, (), ()) if is_reviewed else reading
        yield result


def model_of(engine: Engine) -> Model:
    """For the rest of this project. It is no method, so that the public class stays small."""
    return engine._model  # noqa: SLF001
