"""All that the input method and skkserv need of a model."""

from collections.abc import Sequence
from typing import Protocol, Self

from imeengine.engine.next_words import NextWords
from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import Candidate, Loaded
from imeengine.plugin_api.source_calls import Generated
from imeengine.search.searcher_pool import LiveSearch
from imeengine.search.searcher import Query


class Backend(Protocol):
    """`model_of(engine)` gives one."""

    lexicon: Lexicon
    rerankers: list[Loaded]

    def with_sources(self, *sources: str | Loaded, **options: object) -> Self:
        """Return a copy with more sources. Those that are named are made with `options`."""

    def for_typing(self, at_space: bool) -> Self:
        """Return a copy in which slow rerankers keep to their time at Space, or are left out."""

    def without_outsiders(self) -> "Backend":
        """Return a copy with only the plugins that cannot fail: none from elsewhere, and no user's store."""

    def context(self, text: str) -> tuple[Word, ...]:
        """Return the words of left context."""

    def analyze(self, text: str) -> tuple[Word, ...]:
        """Split written text into words."""

    def query(self, typed: str, context: Sequence[Word] = ()) -> Query:
        """Return a reading with its placed words. Set `fixed` in it to require words, as for a prefix."""

    def live_search(self) -> LiveSearch:
        """Return a search for the best words, for one typist. It leaves out rerankers."""

    def best(self, query: Query) -> tuple[Word, ...]:
        """Return the best words, without rerankers."""

    def quick_best(self, reading: str, context: Sequence[Word]) -> tuple[Word, ...]:
        """Return the best words of a narrow search, with no sources. It is for trying many readings."""

    def nbest(self, query: Query, n: int) -> list[Candidate]:
        """Return the best distinct texts, reranked."""

    def generated(self, reading: str) -> list[list[Generated]]:
        """Return what each candidate source offers."""

    def path_score(self, words: Sequence[Word], context: Sequence[Word] = ()) -> float:
        """Return the score that the search gives to exactly these words."""

    def surprises(self, words: Sequence[Word], context: Sequence[Word]) -> list[float]:
        """Return about -ln of each word's probability."""

    def next_words(self) -> NextWords:
        """Return the common words, ready to be ranked in any context."""

    def word_scores(self, words: Sequence[Word], context: Sequence[Word] = ()) -> dict[str, list[float]]:
        """Return each scorer's weighted score for each word, and for the end."""
