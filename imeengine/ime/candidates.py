"""The candidate list of one phrase."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice

from imeengine.engine.backend import Backend
from imeengine.ime.phrases import Phrase, distinct, into_phrases
from imeengine.lexicon.word import Word
from imeengine.search.searcher import Query
from imeengine.text import kana

Words = tuple[Word, ...]
_SEARCHED = 40
_FOLLOWING = 6  # words of the later phrases that have a say
_MIXTURES = 8
# Generated candidates go here, so that some show on the first page and the likeliest words stay ahead.
_GENERATED_AT = 4
_PUSHED_BACK_BY = 4.0  # nats, for words that only share the start of the phrase's reading
_USUAL_WITHIN = 16.0  # nats of the best. Below that, words are rare, and a new split is an invention
# A word this dear in the lexicon is rare even if its score is good: that was lent by another of its readings.
_RARE_COST = 7500


def literal(backend: Backend, reading: str, text: str, note: str = "", learnable: bool = True) -> Phrase:
    """Make a phrase of any text."""
    return Phrase((backend.lexicon.spellings(reading, text)[0],), note, learnable)


def candidates(
    backend: Backend,
    query: Query,
    current: Phrase,
    following: Sequence[Word],
) -> list[Phrase]:
    """List what `query.text` could be between `query.context` and `following`, starting with `current`.

    The usual spellings come first, ranked in context; then plain kana; then rare words; then those mixtures
    of unrelated words that could be meant.
    """
    reading = query.text
    hidden = {(item.start, item.end, item.word.surface) for item in query.placed if item.hides}

    @cache
    def in_context(words: Words) -> float:
        split_differently = len(words) > 1 and len(words[0].reading) != len(current.words[0].reading)
        score = backend.path_score([*words, *following[:_FOLLOWING]], query.context)
        return score - _PUSHED_BACK_BY * split_differently

    searched = [candidate.words for candidate in backend.nbest(query._replace(fills_list=False), _SEARCHED)]
    floor = in_context(searched[0]) - _USUAL_WITHIN
    searched = [words for words in searched if in_context(words) >= floor or len(words) == 1]
    is_compound = len(into_phrases(current.words)) > 1
    real = {words for words in searched if is_compound or _is_real(words)}
    real.update(_lexicon_words(backend, query, current))
    placed = {item.word for item in query.placed}
    usual: list[Phrase] = []
    rare: list[Phrase] = []
    for words in sorted(real, key=lambda words: (-in_context(words), repr(words))):
        is_rare = words[0].cost >= _RARE_COST and words[0].token != current.words[0].token
        is_usual = words[0] in placed or (in_context(words) >= floor and not is_rare)
        (usual if is_usual else rare).append(Phrase(words))

    def shown(phrases: Iterable[Phrase]) -> list[Phrase]:
        return [phrase for phrase in phrases if not _shows(phrase, hidden)]

    phrases = distinct([current, *shown(usual)])
    phrases[_GENERATED_AT:_GENERATED_AT] = _generated(backend, current)
    plain = [
        literal(backend, reading, reading, "hiragana"),
        literal(backend, reading, kana.katakana(reading), "katakana"),
    ]
    mixtures = islice((Phrase(words) for words in searched if not _is_real(words)), _MIXTURES)
    return distinct([*phrases, *shown([*plain, *rare, *mixtures])])


def _is_real(words: Sequence[Word]) -> bool:
    """One listed word, or one with its particles. A guess is not real, nor is a prefix on any noun."""
    if len(words) == 1:
        return True
    roles = [word.role for word in words]
    return len(into_phrases(words)) == 1 and set(roles[1:]) <= (
        {"function", "suffix"} if roles[0] == "number" else {"function"}
    )


def _lexicon_words(backend: Backend, query: Query, current: Phrase) -> Iterator[Words]:
    """Yield the phrase with each word that could take the place of its first ones, whatever the beam did."""
    for count in range(1, len(current.words) + 1):
        head = "".join(word.reading for word in current.words[:count])
        placed = [item.word for item in query.placed if item[:2] == (0, len(head)) and not item.hides]
        for word in (*backend.lexicon.words(head), *placed):
            yield (word, *current.words[count:])
    # After a prefix or a number, the word to choose is the second.
    if len(current.words) > 1 and current.words[0].role in ("prefix", "number"):
        for word in backend.lexicon.words(current.words[1].reading):
            yield (current.words[0], word, *current.words[2:])


def _generated(backend: Backend, current: Phrase) -> Iterator[Phrase]:
    """Sources see the whole reading, and the reading less its particles: きょうは offers dates too."""
    for count in range(len(current.words), 0, -1):
        head = "".join(word.reading for word in current.words[:count])
        for text, note in backend.generated(head):
            yield Phrase((*literal(backend, head, text).words, *current.words[count:]), note, learnable=False)


def _shows(phrase: Phrase, hidden: set[tuple[int, int, str]]) -> bool:
    return any(start == 0 and phrase.text.startswith(surface) for start, _, surface in hidden)
