"""The public converter."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from imeengine.engine.model import Model, PluginRequest, check_length
from imeengine.errors import InputError
from imeengine.lexicon.placed import Placed, WordSource
from imeengine.lexicon.word import Word
from imeengine.model_files.manifest import ModelName
from imeengine.plugin_api.kinds import Candidate
from imeengine.search.searcher import Query
from imeengine.text import kana

Fixed = tuple[int, int, str]


class Engine:
    """Converts kana to Japanese text. It is read-only, and any number of threads may share it.

    >>> Engine.load().convert("きょうはいいてんきですね")
    '今日はいい天気ですね'
    """

    def __init__(self, _model: Model, _sources: Sequence[WordSource] = ()) -> None:
        """Use `Engine.load`."""
        self._model = _model
        self._sources = _sources

    @classmethod
    def load(
        cls, model: ModelName = None, *, plugins: Iterable[PluginRequest] = (), fast: bool = False
    ) -> "Engine":
        """Open a model folder, or the default model.

        Each of `plugins` is "NAME_OR_FILE[=WEIGHT]", a plugin instance, or (instance, weight). Naming a
        plugin of the model changes its weight. `fast` trades a little accuracy for speed.
        """
        return cls(Model.load(model, [plugins] if isinstance(plugins, str) else plugins, fast))

    def convert(
        self, reading: str, *, context: str = "", boundaries: Iterable[int] = (), fixed: Iterable[Fixed] = ()
    ) -> str:
        """Return the best text for a reading.

        `context` is the text to its left. No word crosses a position in `boundaries`. Each of `fixed` is
        (start, end, surface): that stretch of the reading is that word.
        """
        return self._model.convert(self._query(reading, context, boundaries, fixed))

    def nbest(
        self,
        reading: str,
        n: int = 10,
        *,
        context: str = "",
        boundaries: Iterable[int] = (),
        fixed: Iterable[Fixed] = (),
    ) -> list[Candidate]:
        """Return up to n candidates with distinct texts, best first. Other arguments are as in `convert`."""
        return self._model.nbest(self._query(reading, context, boundaries, fixed), n)

    def analyze(self, text: str) -> tuple[Word, ...]:
        """Split written text into words with readings."""
        return self._model.analyze(text)

    def reading(self, text: str) -> str:
        """Return the kana that one would type for written text."""
        return "".join([word.reading for word in self.analyze(text)])

    def explain(self, candidates: Sequence[Candidate], *, context: str = "") -> list[dict[str, list[float]]]:
        """For each candidate, return each plugin's weighted score for each word and then for the end."""
        return self._model.explain(candidates, self._model.context(context))

    def _with_sources(self, *sources: WordSource) -> "Engine":
        return Engine(self._model, (*self._sources, *sources))

    def _query(
        self, typed: str, context: str = "", boundaries: Iterable[int] = (), fixed: Iterable[Fixed] = ()
    ) -> Query:
        check_length(typed)
        reading = kana.fold(typed)
        placed = self._model.lexicon.place_added(reading) + self._model.numbers(reading)
        for source in self._sources:
            placed += source(reading)
        words = self._model.context(context) if context else ()
        if not (boundaries or fixed):
            return self._model.after(words, Query(reading, (), placed))

        def folded(position: int) -> int:
            if not 0 <= position <= len(typed):
                raise InputError(f"position {position} lies outside a reading of {len(typed)} characters")
            return position if len(typed) == len(reading) else len(kana.fold(typed[:position]))

        stretches = sorted((folded(start), folded(end), surface) for start, end, surface in fixed)
        if any(start >= end or not surface for start, end, surface in stretches):
            raise InputError("a fixed word needs a surface, and a start before its end")
        if any(before[1] > after[0] for before, after in pairwise(stretches)):
            raise InputError("fixed words must not overlap")
        pinned = [
            Placed(start, end, word)
            for start, end, surface in stretches
            for word in self._model.lexicon.spellings(reading[start:end], surface)
        ]
        return self._model.after(words, Query(reading, (), placed, list(map(folded, boundaries)), pinned))
