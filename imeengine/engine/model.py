"""A model in memory: its lexicon and weighted plugins, and the searches that they make possible."""

import copy
import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from imeengine import limits
from imeengine.engine.plugin_selection import PluginRequest, choose_plugins
from imeengine.engine.compounds import compound_endings
from imeengine.engine.lines.constraints import Fixed, constrained
from imeengine.engine.next_words import NextWords
from imeengine.engine.steering import steered
from imeengine.errors import InputError
from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.word import Word
from imeengine.model_files.manifest import Beam, Manifest, ModelName, PluginSpec, read_manifest
from imeengine.plugin_api import registry
from imeengine.plugin_api.bases import (
    Candidate,
    CandidateSource,
    Loaded,
    NBest,
    Plugin,
    Reranker,
    Scorer,
    SlowReranker,
    WordSource,
)
from imeengine.plugin_api.reranking import rerank, reranker_scores
from imeengine.plugin_api.source_calls import Generated, offered_candidates, placed_words
from imeengine.search.searcher_pool import LiveSearch, SearcherPool
from imeengine.search.searcher import Query
from imeengine.text import kana

FAST_BEAM = Beam(width=3, margin=6.5)
_ANALYSIS_BEAM = Beam(width=6, margin=10.0)
_LARGEST_WEIGHT = 10**6  # so that no score overflows
_BEFORE_A_SENTENCE = re.compile(r"(?<=[。｡．！？!?\n])[^\S\n]+\Z")  # spaces, which leave it unbegun


def check_length(text: str) -> None:
    if len(text) > limits.LINE_CHARACTERS:
        raise InputError(f"{len(text):,} characters is over the limit of {limits.LINE_CHARACTERS:,} a line")


def _of_kind(plugins: Iterable[Loaded], *kinds: type[Plugin]) -> list[Loaded]:
    return [loaded for loaded in plugins if loaded.weight and isinstance(loaded.plugin, kinds)]


class Model:
    """Read-only, and not part of the public interface: programs use `Engine`."""

    def __init__(
        self, manifest: Manifest, lexicon: Lexicon, plugins: Sequence[Loaded], declined: Iterable[str] = ()
    ) -> None:
        """`declined` names plugins that were switched off, so that no front end adds them again."""
        for loaded in plugins:
            if not abs(loaded.weight) <= _LARGEST_WEIGHT:
                raise InputError(f"the weight of plugin {loaded.id!r} must be within ±{_LARGEST_WEIGHT:,}")
        self.manifest = manifest
        self.lexicon = lexicon
        self._weights = {loaded.id: loaded.weight for loaded in plugins} | dict.fromkeys(declined, 0.0)
        self.scoring = _of_kind(plugins, Scorer, Reranker)
        self.scorers, self.rerankers = _of_kind(plugins, Scorer), _of_kind(plugins, Reranker)
        self.sources = _of_kind(plugins, WordSource, CandidateSource)
        self.kernels = [(loaded.kernel(), loaded.weight) for loaded in self.scorers]
        self._next_words = NextWords(lexicon, self.scorers)
        self.searchers = SearcherPool(lexicon, self.kernels, manifest.beam)

    @classmethod
    def load(
        cls, name: ModelName = None, requests: Iterable[PluginRequest] = (), fast: bool = False
    ) -> "Model":
        manifest = read_manifest(name)
        specs, given = choose_plugins(manifest, requests, fast)
        lexicon = Lexicon(manifest.lexicon, manifest.word_lists)
        plugins = [registry.create(spec, lexicon) for spec in specs if spec.weight]
        declined = [spec.id for spec in specs if not spec.weight]
        return cls(
            manifest._replace(beam=FAST_BEAM) if fast else manifest, lexicon, plugins + given, declined
        )

    def with_sources(self, *sources: str | Loaded, **options: object) -> "Model":
        """Return this model with more sources. A named one keeps any weight that it was asked for with."""
        folder, weights = self.manifest.folder, self._weights
        added = [
            registry.create(
                PluginSpec(source, source, weights.get(source, 1.0), options, folder), self.lexicon
            )
            if isinstance(source, str)
            else source
            for source in sources
        ]
        model = copy.copy(self)
        model.sources = _of_kind(
            [*(loaded for loaded in self.sources if loaded.id not in sources), *added],
            WordSource,
            CandidateSource,
        )
        return model

    def without_outsiders(self) -> "Model":
        compiled = [loaded for loaded in self.scorers if not loaded.kernel().prepares]
        own = [item for item in self.sources if type(item.plugin).__module__.startswith("imeengine_plugins.")]
        declined = [name for name, weight in self._weights.items() if not weight]
        return Model(self.manifest, self.lexicon, compiled + own, declined)

    @cached_property
    def analysers(self) -> SearcherPool:
        """Text is split by the class bigram alone, so that every model sees the same words in it."""
        spec = PluginSpec("classes", "class-bigram", 1.0, {}, self.manifest.folder)
        return SearcherPool(
            self.lexicon, [(registry.create(spec, self.lexicon).kernel(), 1.0)], _ANALYSIS_BEAM
        )

    def written_query(self, text: str) -> Query:
        check_length(text)
        text = kana.compose(text)
        return Query(text, placed=self.lexicon.place_added(text, by_surface=True), written=True)

    def analyze(self, text: str) -> tuple[Word, ...]:
        return self.analysers.best_words(self.written_query(text))

    def context(self, text: str) -> tuple[Word, ...]:
        """Return the words of left context. Each scorer reads as far back in them as it can use."""
        text = _BEFORE_A_SENTENCE.sub("", text[-limits.CONTEXT_CHARACTERS :])
        return self.analyze(text) if text else ()

    def query(
        self,
        typed: str,
        context: Sequence[Word] = (),
        boundaries: Iterable[int] = (),
        fixed: Iterable[Fixed] = (),
    ) -> Query:
        """Return what to search: a reading, with the words that do not come from the lexicon file."""
        check_length(typed)
        reading = kana.fold(typed)
        placed = self.lexicon.place_added(reading)
        for loaded in self.sources:
            if isinstance(loaded.plugin, WordSource):
                placed += placed_words(loaded, self.lexicon, reading)
        if context:
            placed += compound_endings(self.lexicon, self.path_score, context, reading)
        query = Query(reading, context, placed)
        return constrained(query, self.lexicon, typed, boundaries, fixed) if boundaries or fixed else query

    def generated(self, reading: str) -> list[list[Generated]]:
        """Return what each candidate source offers."""
        sources = _of_kind(self.sources, CandidateSource)
        return [offered_candidates(loaded, reading) for loaded in sources]

    def convert(self, query: Query) -> str:
        if self.rerankers:
            return self.nbest(query, 1)[0].text
        searcher = self.searchers.take()
        text = searcher.best(query).text()
        self.searchers.give_back(searcher, query)
        return text

    def best(self, query: Query) -> tuple[Word, ...]:
        return self.searchers.best_words(query)

    def quick_best(self, reading: str, context: Sequence[Word]) -> tuple[Word, ...]:
        return self._next_words.searchers.best_words(Query(reading, context[-2:]))

    def next_words(self) -> NextWords:
        return self._next_words

    def surprises(self, words: Sequence[Word], context: Sequence[Word]) -> list[float]:
        columns = zip(*self.word_scores(words, context).values(), [0.0] * (len(words) + 1), strict=True)
        return [max(-sum(column) / self._next_words.scale, 0) for column in columns][:-1]

    def live_search(self) -> LiveSearch:
        return LiveSearch(self.searchers)

    def nbest(self, query: Query, n: int) -> list[Candidate]:
        return self.nbest_of_each([query], n)[0]

    def nbest_of_each(self, queries: Sequence[Query], n: int) -> list[list[Candidate]]:
        """As `nbest`, but a slow reranker sees all the lists at once."""
        lists = rerank(self.rerankers, [NBest(self.searched(query, n), query.context) for query in queries])
        for loaded in self.slow_rerankers:
            lists = [
                steered(loaded, self.lexicon, query, ranked, self._best_candidate)
                for query, ranked in zip(queries, lists, strict=True)
            ]
        return [candidates[:n] for candidates in lists]

    def searched(self, query: Query, n: int) -> list[Candidate]:
        """Return at least the n best, and as many as the rerankers want, before they have their say."""
        if not 1 <= n <= limits.NBEST:
            raise InputError(f"n-best size must be from 1 to {limits.NBEST:,}, not {n}")
        most = limits.most_candidates(query.text)
        if n > most:
            raise InputError(
                f"a line of {len(query.text):,} characters allows an n-best size of at most {most}"
            )
        depth = max((getattr(loaded.plugin, "depth", 1) for loaded in self.rerankers), default=1)
        return self._candidates(query, max(n, min(depth, most, limits.NBEST)))

    def _candidates(self, query: Query, n: int) -> list[Candidate]:
        searcher = self.searchers.take()
        paths = searcher.nbest(query, n)
        self.searchers.give_back(searcher, query)
        return [Candidate("".join([word.surface for word in words]), score, words) for score, words in paths]

    def _best_candidate(self, query: Query) -> Candidate:
        return self._candidates(query, 1)[0]

    @property
    def slow_rerankers(self) -> list[Loaded]:
        return _of_kind(self.rerankers, SlowReranker)

    def prepare(self) -> None:
        """Load what would otherwise wait for the first line that needs it."""
        for loaded in self.rerankers:
            if isinstance(loaded.plugin, SlowReranker):
                loaded.plugin.prepare()

    def for_typing(self, at_space: bool) -> "Model":
        model = copy.copy(self)
        model.rerankers = [
            loaded._replace(plugin=loaded.plugin.in_time())
            if isinstance(loaded.plugin, SlowReranker)
            else loaded
            for loaded in self.rerankers
            if at_space or not isinstance(loaded.plugin, SlowReranker)
        ]
        return model

    def word_scores(self, words: Sequence[Word], context: Sequence[Word] = ()) -> dict[str, list[float]]:
        """Return each scorer's weighted score for each word, and for the end."""
        return {
            loaded.id: [weight * score for score in kernel.fork().score_words(words, context)]
            for loaded, (kernel, weight) in zip(self.scorers, self.kernels, strict=True)
        }

    def path_score(self, words: Sequence[Word], context: Sequence[Word] = ()) -> float:
        """Return the score that the search gives to exactly these words."""
        return sum(map(sum, self.word_scores(words, context).values())) + sum(word.bonus for word in words)

    def explain(
        self, candidates: Sequence[Candidate], context: Sequence[Word]
    ) -> list[dict[str, list[float]]]:
        tables = [self.word_scores(candidate.words, context) for candidate in candidates]
        searched = []
        for table, candidate in zip(tables, candidates, strict=True):
            if any(word.bonus for word in candidate.words):
                table["bonus"] = [*(word.bonus for word in candidate.words), 0.0]
            searched.append(candidate._replace(score=sum(map(sum, table.values()))))
        for loaded in self.rerankers:
            [scores] = reranker_scores(loaded, [NBest(searched, context)])
            for table, candidate, score in zip(tables, candidates, scores, strict=True):
                table[loaded.id] = [0.0] * len(candidate.words) + [loaded.weight * score]
        return tables
