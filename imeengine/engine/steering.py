"""Lets a reranker reach a text that the n-best list lacks, by requiring the beginning that it prefers."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import Candidate
from imeengine.plugin_api.loaded import Loaded
from imeengine.plugin_api.reranking import blaming
from imeengine.plugin_api.slow_reranker import SlowReranker
from imeengine.search.kernel import Reach, within_reach
from imeengine.search.query import Query

_MOST_WAYS = 12  # to spell a prefix, the longest words first
_WORDS_BACK = 2  # before the first difference, which the new word may take in


def steered(
    loaded: Loaded,
    lexicon: Lexicon,
    query: Query,
    ranked: list[Candidate],
    search: Callable[[Query], Candidate],
) -> list[Candidate]:
    """Return the list with any better candidate that steering finds at its head."""
    plugin, context = loaded.plugin, within_reach(Reach.LINE, query.context)
    assert isinstance(plugin, SlowReranker)
    best = current = ranked[0]
    searched_score = None
    for _ in range(0 if query.fixed else plugin.steerings):
        with blaming(loaded):
            prefix = plugin.better_prefix(current, context)
        ways = list(islice(_spellings(lexicon, query, current.words, prefix), _MOST_WAYS)) if prefix else []
        if not ways:
            break
        if searched_score is None:
            searched_score = search(query._replace(fixed=list(_placed(best.words)))).score
        current = max((search(query._replace(fixed=way)) for way in ways), key=lambda found: found.score)
        with blaming(loaded):
            gain = current.score - searched_score + loaded.weight * plugin.compare(best, current, context)
        if best.score + gain > ranked[0].score:
            others = [other for other in ranked if other.text != current.text]
            ranked = [current._replace(score=best.score + gain), *others]
    return ranked


def _placed(words: Sequence[Word]) -> Iterator[Placed]:
    start = 0
    for word in words:
        yield Placed(start, start := start + len(word.reading), word)


def _spellings(lexicon: Lexicon, query: Query, words: Sequence[Word], prefix: str) -> Iterator[list[Placed]]:
    """Yield runs of words from the start of the reading, whose text begins with the prefix."""
    agreed, length = [], 0
    for item in _placed(words):
        if not prefix.startswith(item.word.surface, length):
            break
        agreed.append(item)
        length += len(item.word.surface)
    hidden = {(item.start, item.end, item.word.surface) for item in query.placed if item.hides}

    def going_on(way: list[Placed], rest: str) -> Iterator[list[Placed]]:
        start = way[-1].end if way else 0
        listed = (
            word for found in lexicon.prefixes(query.text[start:])[::-1] for word in lexicon.words(found)
        )
        firsts: dict[tuple[str, str], Word] = {}
        for word in (*(item.word for item in query.placed if item.start == start), *listed):
            firsts.setdefault((word.reading, word.surface), word)
        for word in firsts.values():
            item = Placed(start, start + len(word.reading), word)
            if (start, item.end, word.surface) in hidden or any(
                start < at < item.end for at in query.boundaries
            ):
                continue
            if word.surface.startswith(rest):
                yield [*way, item]
            elif rest.startswith(word.surface):
                yield from going_on([*way, item], rest.removeprefix(word.surface))

    for kept in range(len(agreed), max(len(agreed) - _WORDS_BACK, 0) - 1, -1):
        yield from going_on(agreed[:kept], prefix[sum(len(item.word.surface) for item in agreed[:kept]) :])
