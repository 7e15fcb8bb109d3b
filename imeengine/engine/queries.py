"""Turns what was typed into what to search: a reading, and the words that the lexicon file lacks."""

from collections.abc import Sequence

from imeengine import limits
from imeengine.engine.compounds import compound_endings
from imeengine.engine.model import Model
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import WordSource
from imeengine.plugin_api.source_calls import placed_words
from imeengine.search.query import Query
from imeengine.text import kana


def make_query(model: Model, typed: str, context: Sequence[Word] = ()) -> Query:
    limits.check_line(typed)
    reading = kana.fold(typed)
    return Query(reading, context, outside_words(model, reading, context))


def outside_words(model: Model, reading: str, context: Sequence[Word] = ()) -> list[Placed]:
    placed = model.lexicon.place_added(reading)
    for loaded in model.sources:
        if isinstance(loaded.plugin, WordSource):
            placed += placed_words(loaded, model.lexicon, reading)
    if context:
        placed += compound_endings(model, context, reading)
    return placed
