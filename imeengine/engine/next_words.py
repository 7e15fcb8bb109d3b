"""Which words are likely to come next. It is all that prediction needs of a model."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

from imeengine.lexicon.grammar import COST_PER_NAT
from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.word import Word
from imeengine.model_files.manifest import Beam
from imeengine.plugin_api.compiled_scorer import CompiledScorer
from imeengine.plugin_api.loaded import Loaded
from imeengine.search.kernel import Kernel, Reach
from imeengine.search.query import Query
from imeengine.search.searcher_pool import SearcherPool
from imeengine.search.word_ranker import WordRanker, likeliest_words

# The more kana are typed, the larger the vocabulary that can be looked through in the same time.
_VOCABULARIES = (350, 3000, 12_000, 36_000)
_MOST_SCORED, _MOST_IF_THOROUGH = 600, 3000
_DEAREST = 7000
# A word's cost stands for the chance of its reading, which an n-gram of surfaces does not know.
_COST_SHARE, _READING_SHARE = 0.3, 0.6
# A sentence's start has only this share of a score, as it says more of the corpus than of the language.
_TRUST_AT_A_START = 0.5
_BEAM = Beam(width=4, margin=12.0)
_LAST = chr(0x10FFFF)


class _Vocabulary:
    def __init__(self, kernel: Kernel, words: Sequence[Word], cheapest: dict[int, int]) -> None:
        self.words = sorted(words, key=lambda word: word.reading)
        self._readings = [word.reading for word in self.words]
        priors = [_READING_SHARE * (cheapest[word.token] - word.cost) / COST_PER_NAT for word in self.words]
        self.table = WordRanker(kernel, self.words, priors)

    def ranges(self, starts: Sequence[str]) -> list[tuple[int, int]]:
        """Return the indexes of the words that begin in each way, if any do."""
        readings, found = self._readings, []
        for start in starts:
            first = bisect_left(readings, start)
            if first < len(readings) and readings[first].startswith(start):
                found.append((first, bisect_left(readings, start + _LAST, first)))
        return found


class NextWords:
    """Only the compiled scorers that look a few words back take part, so that it is quick and never fails."""

    def __init__(self, lexicon: Lexicon, scorers: Sequence[Loaded]) -> None:
        self._lexicon = lexicon
        compiled = [(item.plugin, item.weight) for item in scorers if isinstance(item.plugin, CompiledScorer)]
        near = [
            item
            for item in compiled
            if item[0].kernel.reach == Reach.SENTENCE
            and not (item[0].kernel.is_python or item[0].needs_second_pass)
        ]
        self.searchers = SearcherPool(lexicon, [(scorer.kernel, weight) for scorer, weight in near], _BEAM)
        models = [scorer.kernel for scorer, weight in near if scorer.probabilistic and weight > 0]
        self._ranges = lru_cache(maxsize=4096)(self._find_ranges)
        self._first = near[0][0].kernel if near else Kernel()
        self._kernel = models[-1] if models else self._first
        # The class bigram comes first, and is a language model too.
        others = sum(weight for scorer, weight in near[1:] if scorer.probabilistic)
        self.scale = max(near[0][1] + others if near else 1, 1.0)
        """A search's score is about this many times a log probability."""

    @cached_property
    def _vocabularies(self) -> list[_Vocabulary]:
        words = likeliest_words(self._lexicon, self._kernel, _VOCABULARIES[-1], _COST_SHARE, _DEAREST)
        cheapest: dict[int, int] = {}
        for word in words:
            cheapest[word.token] = min(word.cost, cheapest.get(word.token, word.cost))
        words = [word for word in words if "ぁ" <= word.reading[0] <= "ゖ" or word.reading in ("、", "。")]
        return [_Vocabulary(self._kernel, words[:size], cheapest) for size in reversed(_VOCABULARIES)]

    def beginning(
        self, starts: Sequence[str], context: Sequence[Word], count: int, is_thorough: bool
    ) -> list[tuple[float, Word]]:
        """Return the likeliest common words whose readings begin in one of these ways, with their ln p."""
        vocabulary, ranges = self._ranges(tuple(starts), _MOST_IF_THOROUGH if is_thorough else _MOST_SCORED)
        trust = 1.0 if context and context[-1].role != "symbol" else _TRUST_AT_A_START
        best = vocabulary.table.best(context[-2:], ranges, count, trust) if ranges else []
        return [(score, vocabulary.words[index]) for score, index in best]

    def has_any(self, starts: tuple[str, ...]) -> bool:
        """Whether `beginning` could return anything."""
        return bool(self._vocabularies[0].ranges(starts))

    def _find_ranges(self, starts: tuple[str, ...], most: int) -> tuple[_Vocabulary, list[tuple[int, int]]]:
        for vocabulary in self._vocabularies:
            ranges = vocabulary.ranges(starts)
            if sum(end - start for start, end in ranges) <= most:
                break
        return vocabulary, ranges

    def ending(self, word: Word) -> float:
        """Return the class bigram's score for ending the input with a word."""
        return self._first.score_words([word])[-1]

    def beginnings(
        self, query: Query, positions: Iterable[int], each: int
    ) -> list[tuple[int, float, tuple[Word, ...]]]:
        """Return (position, ln p, words) for the likeliest ways to convert a reading up to each position."""
        # With one more character, the end of the reading is a position like any other.
        query, searcher = query._replace(text=query.text + " "), self.searchers.take()
        found = searcher.resume(query).beginnings(positions, each)
        self.searchers.give_back(searcher, query)
        return [(position, score / self.scale, words) for position, score, words in found]
