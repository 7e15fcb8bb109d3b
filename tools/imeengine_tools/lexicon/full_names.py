"""Full names that a lexicon cannot put together from a surname and a given name."""

from collections.abc import Iterator
from pathlib import Path

from imeengine import Engine
from imeengine.engine.engine import model_of
from imeengine.files.tables import read_pairs
from imeengine.text import kana
from imeengine_tools.lexicon.source import Entry

_SHORTEST = 6  # kana; a shorter name turns up inside other words
_COST = 7500  # that of a rare surname


def full_names(path: Path, engine: Engine) -> Iterator[Entry]:
    """`path` has rows of a reading and a name. A name begins as a surname does, and ends as a given name."""
    grammar = model_of(engine).lexicon.grammar
    for typed, (name, *_) in read_pairs(path):
        if len(reading := kana.reading_key(typed)) >= _SHORTEST and engine.convert(reading) != name:
            yield Entry(reading, name, grammar.word_class("姓"), grammar.word_class("名"), _COST)
