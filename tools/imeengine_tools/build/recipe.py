"""Reads a recipe: every choice that goes into a whole model. The default one explains each key."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from imeengine.errors import InputError
from imeengine.files.toml import read_toml
from imeengine.model_files.manifest import DEFAULT, locate
from imeengine_plugins.coherence import MOST_ROWS
from imeengine_plugins.context_vectors import COSTS
from imeengine_plugins.kernels.vectors import MOST_DIMENSIONS
from imeengine_plugins.recurrent import RANGES, Options
from imeengine_tools.embedding.descent import DIMENSION_STEP
from imeengine_tools.lexicon.casual_forms import CasualForm
from imeengine_tools.recurrent.options import RecurrentOptions

VERSION = 1
_NETWORK = Options()


class Inputs(NamedTuple):
    """The files that a recipe is applied to."""

    text: Path
    pairs: Sequence[Path] = ()
    mozc: Path | None = None
    classes: Path | None = None
    sudachi: Path | None = None
    names: Path | None = None
    encoding: str | None = None
    vectors: Sequence[Path] = ()


class Recipe(NamedTuple):
    description: str = ""
    katakana_min_count: int = 2
    reading_weight: float = 0.0
    attested_every: int = 1
    casual_forms: tuple[CasualForm, ...] = ()
    casual_sentences: int = 0
    order: int = 3
    min_count: int = 1
    max_ngrams: int = 0
    bits: int = 0
    phrase_starts: float = 0.0
    vector_words: int = 0
    vector_dimensions: int = 128
    vector_epochs: int = 3
    recurrent_words: int = 0
    recurrent_units: int = 256
    recurrent_dimensions: int = 128
    recurrent_passes: float = 2.0
    recurrent_weight: float = 1.0
    recurrent_leaves_ngram: float = 1.0
    recurrent_leaves_linear: float = 1.0
    recurrent_leaves_context: float = 1.0
    recurrent_history: int = _NETWORK.history
    recurrent_margin_share: float = _NETWORK.margin_share
    recurrent_unigram_weight: float = _NETWORK.unigram_weight
    recurrent_first_word_share: float = _NETWORK.first_word_share
    recurrent_word_cost: float = _NETWORK.word_cost
    recurrent_rare_cost: float = _NETWORK.rare_cost
    max_phrases: int = 0
    spread_weight: float = 1.0
    coherence_rows: int = MOST_ROWS
    coherence_weight: float = 1.0
    folds: int = 8
    fragments: float = 0.0
    penalty: float = 1.0
    max_features: int = 0
    class_weight: float = 1.0
    linear_weight: float = 1.0
    context_weight: float = 1.0
    topic_weight: float = 1.0
    content_cost: float = 0.0
    function_cost: float = 0.0
    unknown_cost: float = 0.0
    end_weight: float = 1.0
    width: int = 8
    margin: float = 12.0
    pairs_weight: float = 1.0
    name_sentences: int = 0
    name_frames: tuple[str, ...] = ()
    sources: tuple[tuple[str, float], ...] = ()

    def weight(self, name: str) -> float:
        """Return the weight of a text file, given by its path within the folder of text."""
        return next((weight for pattern, weight in self.sources if fnmatchcase(name, pattern)), 1.0)

    def recurrent_options(self) -> RecurrentOptions:
        sizes = self.recurrent_words, self.recurrent_units, self.recurrent_dimensions
        return RecurrentOptions(*sizes, self.recurrent_passes, self.min_count)


_RANGES: dict[str, tuple[float, float]] = {
    "order": (1, 5),
    "bits": (0, 16),
    "folds": (2, 1000),
    **dict.fromkeys(("end_weight", "reading_weight", "topic_weight", "phrase_starts"), (0, 100)),
    **dict.fromkeys(COSTS, (-100, 100)),
    **{f"recurrent_{key}": limits for key, limits in RANGES.items()},
    "fragments": (0, 1),
    "coherence_rows": (1, MOST_ROWS),
    "vector_dimensions": (DIMENSION_STEP, MOST_DIMENSIONS),
    **dict.fromkeys(("max_ngrams", "max_features", "vector_words", "recurrent_words"), (0, 2**31)),
    **dict.fromkeys(("name_sentences", "casual_sentences", "max_phrases"), (0, 2**31)),
}


def _check_number(key: str, value: object, kind: type) -> None:
    least, most = _RANGES.get(key, (1, 10**6) if kind is int else (0.001, 1000))
    if not isinstance(value, int | float) or type(value) not in (int, kind) or not least <= value <= most:
        raise ValueError(f"{key} must be a {'whole ' * (kind is int)}number from {least} to {most}")


def _is_list_of_texts(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def read_recipe(name: str) -> Recipe:
    path = locate(DEFAULT).with_name("recipe.toml") if name == DEFAULT else Path(name)
    try:
        table = read_toml(path)
        if table.pop("format", None) != VERSION:
            raise ValueError(f"needs `format = {VERSION}`; a higher one needs a newer imeengine")
        sources = table.pop("sources", {})
        if not isinstance(sources, dict):
            raise ValueError("[sources] must be a table of file patterns and their weights")
        for pattern, weight in sources.items():
            _check_number(f"the weight of {pattern}", weight, float)
        frames = table.pop("name_frames", [])
        if not (_is_list_of_texts(frames) and all("{}" in frame for frame in frames)):
            raise ValueError("name_frames must be a list of sentences, each with {} where the name goes")
        forms = table.pop("casual_forms", [])
        if not (_is_list_of_texts(forms) and all(len(form.split()) in (2, 3) for form in forms)):
            raise ValueError('casual_forms must be a list of texts such as "買って 買うて こうて"')
        for key, value in table.items():
            if key not in Recipe._fields:
                raise ValueError(f"unknown key {key!r}; the keys are {', '.join(Recipe._fields)}")
            if key != "description":
                _check_number(key, value, type(Recipe._field_defaults[key]))
        if table.get("vector_dimensions", 0) % DIMENSION_STEP:
            raise ValueError(f"vector_dimensions must be a multiple of {DIMENSION_STEP}")
        Recipe(**table).recurrent_options().check()
    except ValueError as error:
        raise InputError(f"{path}: {error}") from error
    return Recipe(**table)._replace(
        sources=tuple(sources.items()),
        name_frames=tuple(frames),
        casual_forms=tuple(CasualForm(*form.split()) for form in forms),
        description=str(table.get("description", "")),
    )
