"""Splits written text into words with readings: the search, run on surfaces instead of readings."""

import re
from functools import cached_property
from pathlib import Path

from imeengine import limits
from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.word import Word
from imeengine.model_files.manifest import Beam, PluginSpec
from imeengine.plugin_api import registry
from imeengine.search.query import Query
from imeengine.search.searcher_pool import SearcherPool
from imeengine.text import kana

_BEAM = Beam(width=6, margin=10.0)
_SPACES_BEFORE_A_SENTENCE = re.compile(r"(?<=[。｡．！？!?\n])[^\S\n]+\Z")


class Analyzer:
    """Text is split by the class bigram alone, so that every model over a lexicon sees the same words."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon

    @cached_property
    def searchers(self) -> SearcherPool:
        classes = registry.create(PluginSpec("classes", "class-bigram", 1.0, {}, Path()), self._lexicon)
        return SearcherPool(self._lexicon, [(classes.kernel(), 1.0)], _BEAM)

    def query(self, text: str) -> Query:
        limits.check_line(text)
        text = kana.compose(text)
        return Query(text, placed=self._lexicon.place_added(text, by_surface=True), written=True)

    def words(self, text: str) -> tuple[Word, ...]:
        return self.searchers.best_words(self.query(text))

    def context(self, text: str) -> tuple[Word, ...]:
        """Return the words of a left context. Each scorer reads as far back in them as it can use."""
        text = _SPACES_BEFORE_A_SENTENCE.sub("", text[-limits.CONTEXT_CHARACTERS :])
        return self.words(text) if text else ()
