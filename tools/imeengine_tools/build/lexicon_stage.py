"""Makes the lexicon of a whole model: Mozc's entries, and what the other inputs add to them."""

import tempfile
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from imeengine import Engine
from imeengine.engine.engine import model_of
from imeengine.files.reader import read_lines
from imeengine_tools.build.recipe import Inputs, Recipe
from imeengine_tools.corpus.text import file_pairs
from imeengine_tools.lexicon.attested import attested_words, count_uses
from imeengine_tools.lexicon.casual_forms import casual_entries
from imeengine_tools.lexicon.discovery import new_katakana
from imeengine_tools.lexicon.full_names import full_names
from imeengine_tools.lexicon.mozc import read_mozc
from imeengine_tools.lexicon.reading_shares import reshare_readings
from imeengine_tools.lexicon.readings import charge_for_readings
from imeengine_tools.lexicon.source import LexiconSource
from imeengine_tools.lexicon.spellings import spelling_groups
from imeengine_tools.lexicon.sudachi import sudachi_words
from imeengine_tools.model_folder import Draft
from imeengine_tools.workers import Workers, progress


def make_lexicon(recipe: Recipe, inputs: Inputs, files: Sequence[Path], workers: Workers, path: Path) -> None:
    assert inputs.mozc and inputs.classes

    def lines(title: str) -> Iterator[str]:
        for file in progress(files, title):
            yield from read_lines(file, inputs.encoding)

    source = read_mozc(inputs.mozc, inputs.classes)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        engine = _engine_of(source, Path(scratch))
        source.add(new_katakana(model_of(engine), lines("katakana"), recipe.katakana_min_count))
        source.entries += casual_entries(recipe.casual_forms, engine)
        if inputs.names:
            source.entries += full_names(inputs.names, engine)
        if inputs.sudachi:
            source.add(sudachi_words(inputs.sudachi, engine, lines("nouns")))
            sample = islice(lines("readings"), 0, None, recipe.attested_every)
            counts = count_uses(sample, workers)
            source.add(attested_words(engine := _engine_of(source, Path(scratch)), counts))
            pairs = (pair for file in inputs.pairs for pair in file_pairs(file, inputs.encoding))
            reshare_readings(source, engine, counts, pairs)
            source.spelling_groups = spelling_groups(source.entries)
    charge_for_readings(source, recipe.reading_weight)
    source.write(path)


def _engine_of(source: LexiconSource, folder: Path) -> Engine:
    """Return an engine with the words so far, to find what it cannot write."""
    source.write(folder / "lexicon.bin")
    Draft(folder, None).describe({"lexicon": "lexicon.bin", "plugin": [{"name": "class-bigram"}]})
    return Engine.load(folder)
