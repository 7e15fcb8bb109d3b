"""The public converter."""

from collections.abc import Iterable, Sequence

from imeengine.engine.plugin_selection import PluginRequest
from imeengine.engine.lines.constraints import Fixed
from imeengine.engine.model import Model
from imeengine.lexicon.word import Word
from imeengine.model_files.manifest import ModelName
from imeengine.plugin_api.bases import Candidate


class Engine:
    """Converts kana to Japanese text. It is read-only, and any number of threads may share it.

    >>> Engine.load().convert("きょうはいいてんきですね")
    '今日はいい天気ですね'
    """

    def __init__(self, _model: Model) -> None:
        """Use `Engine.load`."""
        self._model = _model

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
        model = self._model
        return model.convert(model.query(reading, model.context(context), boundaries, fixed))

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
        model = self._model
        return model.nbest(model.query(reading, model.context(context), boundaries, fixed), n)

    def analyze(self, text: str) -> tuple[Word, ...]:
        """Split written text into words with readings."""
        return self._model.analyze(text)

    def reading(self, text: str) -> str:
        """Return the kana that one would type for written text."""
        return "".join([word.reading for word in self.analyze(text)])

    def explain(self, candidates: Sequence[Candidate], *, context: str = "") -> list[dict[str, list[float]]]:
        """For each candidate, return each plugin's weighted score for each word and then for the end."""
        return self._model.explain(candidates, self._model.context(context))


def model_of(engine: Engine) -> Model:
    """For the rest of this project. It is no method, so that the public class stays small."""
    return engine._model  # noqa: SLF001
