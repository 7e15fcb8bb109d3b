"""Candidates that are no conversion of a phrase's kana: generated ones, the keys, and repairs of slips.

Any of them may cover later phrases too, since the phrases of a wrong conversion mean nothing.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, chain, zip_longest

from imeengine.engine.conversion import nbest
from imeengine.engine.model import Model
from imeengine.engine.phrases import Phrase, distinct, literal, words_of
from imeengine.engine.queries import make_query
from imeengine.engine.scores import quick_score
from imeengine.ime.prediction.volunteering import Volunteering
from imeengine.lexicon.english import english
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import CandidateSource
from imeengine.plugin_api.loaded import Loaded
from imeengine.plugin_api.source_calls import offered_candidates
from imeengine.search.query import Query
from imeengine.text.key_slips import REPAIR, as_kana, has_strays, one_key_away

_LONGEST = 30  # kana that an extra can cover
_EARLY, _EARLY_A_SOURCE = 5, 3
_SHORTEST_ENGLISH = 4  # letters; many shorter words are romaji by chance
_LONGEST_REPAIRED, _REPAIRS = 10, 2
# A repair is offered if it scores this many nats more than what was typed.
_REPAIR_GAIN = 3.0
_COMMON_COST = 5500
_AFTER_A_NOUN = re.compile("[がのをにへとではもやだ]|から|まで|より|など|[さすし]")


def generated_candidates(
    model: Model,
    query: Query,
    phrases: Sequence[Phrase],
    keys: Callable[[int], str],
    volunteering: Volunteering,
) -> tuple[list[Phrase], list[Phrase], list[Phrase]]:
    """Return those that are likelier than any conversion, those for the first page, and all of them."""
    heads = [*_heads(phrases), *_number(model, query)]
    sources = [source for source in model.candidate_sources if not _is_late(source)]
    typed, repairs = (
        list(_typed(model, heads, keys)),
        _repairs(model, query.context, phrases, keys, volunteering),
    )
    # A name before a verb's ending is there by chance: とら in とらない is no 🐅.
    nouns = [head for head in heads if _ends_a_noun(head[1])]
    groups = _generated(model, sources, nouns)
    urgent = [phrase for phrase in typed if phrase.note != "keys" or has_strays(phrase.reading)][
        :_EARLY_A_SOURCE
    ]
    # Each source has its turn. Within a round, what accounts for more of the reading is likelier to be meant.
    rounds = list(zip_longest(typed, repairs, *groups))[:_EARLY_A_SOURCE]
    by_length = (
        sorted(filter(None, each), key=lambda phrase: -len(phrase.words[0].reading)) for each in rounds
    )
    early = distinct(chain.from_iterable(by_length))[:_EARLY]
    groups += _generated(model, sources, [head for head in heads if head not in nouns])
    return urgent, early, [phrase for group in (repairs, typed, *groups) for phrase in group]


def _ends_a_noun(rest: tuple[Word, ...]) -> bool:
    return not rest or rest[0].role == "suffix" or bool(_AFTER_A_NOUN.match(Phrase(rest).reading))


def late_candidates(model: Model, phrase: Phrase) -> list[Phrase]:
    """Return what the sources with long lists offer for a phrase, or for its words before the particles."""
    heads = [head for head in _heads([phrase]) if all(word.role == "function" for word in head[1])]
    groups = _generated(model, list(filter(_is_late, model.candidate_sources)), heads)
    return [candidate for group in groups for candidate in group]


def _is_late(source: Loaded) -> bool:
    return isinstance(source.plugin, CandidateSource) and source.plugin.late


Head = tuple[str, tuple[Word, ...]]
"""The kana of the first words, and the words from there to the end of their phrase."""


def _heads(phrases: Sequence[Phrase]) -> Iterator[Head]:
    """The longest come first. So きょうは is asked about, and then きょう with は left over."""
    for count in range(len(phrases), 0, -1):
        before = "".join(phrase.reading for phrase in phrases[: count - 1])
        words = phrases[count - 1].words if len(before) < _LONGEST else ()
        for end in range(len(words), 0, -1):
            yield before + "".join(word.reading for word in words[:end]), words[end:]


def _number(model: Model, query: Query) -> Iterator[Head]:
    """The lexicon has 三枚 as one word. Its number has other forms all the same."""
    numbers = [item for item in query.placed if item.start == 0 and item.word.role == "number"]
    if numbers:
        number = max(numbers, key=lambda item: item.end)
        rest = nbest(model, query._replace(fixed=[Placed(*number[:3])]), 1)[0].words[1:]
        if all(word.role in ("suffix", "function") for word in rest):
            yield number.word.reading, rest


def _generated(model: Model, sources: Sequence[Loaded], heads: Sequence[Head]) -> list[list[Phrase]]:
    """Return each source's candidates."""
    return [[phrase for head in heads for phrase in _offered(model, source, *head)] for source in sources]


def _offered(model: Model, source: Loaded, head: str, rest: tuple[Word, ...]) -> Iterator[Phrase]:
    offered = offered_candidates(source, head)
    words = model.lexicon.first_spellings(head, [candidate.text for candidate in offered]) if offered else []
    for word, (_, note, learnable) in zip(words, offered, strict=True):
        yield Phrase((word, *rest), note, learnable)


def _typed(model: Model, heads: Sequence[Head], keys: Callable[[int], str]) -> Iterator[Phrase]:
    """Yield the words that the keys are a reading of, and the keys themselves if they look like English."""
    lexicon = model.lexicon
    for index, (head, rest) in enumerate(heads):
        typed = keys(len(head))
        if not typed.isascii() or typed == head:
            continue
        whole = [item for item in make_query(model, typed).placed if item[:2] == (0, len(typed))]
        texts = [(item.word.surface, "dictionary") for item in whole if not (item.hides or item.note)]
        has_strays = re.search("[a-z]", head) and (index == 0 or head[-1].isascii())
        is_english = len(typed) >= _SHORTEST_ENGLISH and typed in english()
        if has_strays or (is_english and typed not in english().spellings(head)):  # not mere romaji, as mori
            texts.append((typed, "keys"))
        yield from (Phrase((*literal(lexicon, head, text).words, *rest), note) for text, note in texts)


def _repairs(
    model: Model,
    context: Sequence[Word],
    phrases: Sequence[Phrase],
    keys: Callable[[int], str],
    volunteering: Volunteering,
) -> list[Phrase]:
    """A slip that still spells kana gives no sign of itself, so it is looked for only in the window."""
    ends = [end for end in accumulate(len(phrase.reading) for phrase in phrases) if end <= _LONGEST_REPAIRED]
    covered = words_of(phrases[: len(ends)])
    reading = "".join(word.reading for word in covered)
    typed = keys(len(reading))
    if not (typed.isascii() and typed.islower()):
        return []
    needed = quick_score(model, covered, context) + _REPAIR_GAIN
    found = []
    for meant, nats in {as_kana(keys): nats for keys, nats in one_key_away(typed)}.items():
        if meant != reading and _has_common_word(model, reading, meant, ends[0]):
            words = model.next_words.searchers.best_words(Query(meant, context[-2:]))  # a narrow search
            if (score := quick_score(model, words, context) - nats) >= needed and volunteering.allows(words):
                found.append((-score, "".join(word.surface for word in words)))
    return [literal(model.lexicon, reading, text, REPAIR, False) for _, text in sorted(found)[:_REPAIRS]]


def _has_common_word(model: Model, typed: str, meant: str, first_end: int) -> bool:
    """Whether the change lies in or just after the first phrase, and makes a common word of several kana."""
    at = next(
        (at for at, pair in enumerate(zip(typed, meant, strict=False)) if len(set(pair)) > 1), len(typed)
    )
    return at <= first_end + 1 and any(
        len(word) > 1
        and start + len(word) > min(at, len(meant) - 1)
        and model.lexicon.words(word)[0].cost < _COMMON_COST
        for start in range(max(0, at - 5), at + 1)
        for word in model.lexicon.prefixes(meant[start:])
    )
