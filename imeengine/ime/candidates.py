"""The candidate list of one phrase."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice

from imeengine.engine.backend import Backend
from imeengine.ime.converting.generated_candidates import extras
from imeengine.engine.phrases import Phrase, distinct, into_phrases, literal, with_notes, words_of
from imeengine.lexicon.word import Word
from imeengine.search.searcher import Query
from imeengine.text import kana

Words = tuple[Word, ...]
_SEARCHED = 40
_FOLLOWING = 6  # words of the later phrases that have a say
_MIXTURES = 8
# Extras go here, so that some show on the first page and the likeliest words stay ahead.
_EXTRAS_AT = 4
_LARGE_BONUS = 4.0  # nats
_PUSHED_BACK_BY = 4.0  # nats, for words that only share the start of the phrase's reading
_USUAL_WITHIN = 16.0  # nats of the best. Below that, words are rare, and a new split is an invention
# A word this dear in the lexicon is rare even if its score is good: that was lent by another of its readings.
_RARE_COST = 7500


def candidates(
    backend: Backend, query: Query, phrases: Sequence[Phrase], keys: Callable[[int], str]
) -> list[Phrase]:
    """List what the first of `phrases`, which is `query.text`, could be. The list starts with it.

    The usual spellings come first, ranked in context, with the best extras among them; then plain kana;
    then the other extras; then rare words; then those mixtures of unrelated words that could be meant.
    """
    reading, current, following = query.text, phrases[0], words_of(phrases[1:])
    hidden = {(item.start, item.end, item.word.surface) for item in query.placed if item.hides}

    def search(query: Query) -> list[Words]:
        return [candidate.words for candidate in backend.nbest(query._replace(fills_list=False), _SEARCHED)]

    # A word with a large bonus would push all others out of the beam, and below the floor.
    modest = [item for item in query.placed if item.word.bonus < _LARGE_BONUS]
    searched = search(query._replace(placed=modest))
    usual_splits = {len(words[0].reading) for words in (current.words, searched[0])}

    @cache
    def in_context(words: Words) -> float:
        split_differently = len(words) > 1 and len(words[0].reading) not in usual_splits
        score = backend.path_score([*words, *following[:_FOLLOWING]], query.context)
        return score - _PUSHED_BACK_BY * split_differently

    floor = in_context(searched[0]) - _USUAL_WITHIN
    if len(modest) < len(query.placed):
        searched += search(query)
    searched = [words for words in searched if in_context(words) >= floor or len(words) == 1]
    is_compound = len(into_phrases(current.words)) > 1
    real = {words for words in searched if is_compound or _is_real(words)}
    real.update(_lexicon_words(backend, query, current))
    placed = {item.word for item in query.placed if item.word.bonus >= 0}
    usual: list[Phrase] = []
    rare: list[Phrase] = []
    for words in sorted(real, key=lambda words: (-in_context(words), repr(words))):
        is_rare = words[0].cost >= _RARE_COST and words[0].token != current.words[0].token
        is_usual = words[0] in placed or (in_context(words) >= floor and not is_rare)
        (usual if is_usual else rare).append(Phrase(words))

    def shown(phrases: Iterable[Phrase]) -> list[Phrase]:
        return [phrase for phrase in phrases if not _shows(phrase, hidden)]

    def plain(text: str, note: str) -> Phrase:
        return literal(backend.lexicon, reading, text, note)

    listed = distinct(with_notes([current, *shown(usual)], query.placed))
    early, late = extras(backend, query, phrases, keys)
    listed[_EXTRAS_AT:_EXTRAS_AT] = early
    kana_forms = plain(reading, "hiragana"), plain(kana.katakana(reading), "katakana")
    mixtures = islice((Phrase(words) for words in searched if not _is_real(words)), _MIXTURES)
    return distinct([*listed, *with_notes(shown([*kana_forms, *late, *rare, *mixtures]), query.placed)])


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


def _shows(phrase: Phrase, hidden: set[tuple[int, int, str]]) -> bool:
    return any(start == 0 and phrase.text.startswith(surface) for start, _, surface in hidden)
