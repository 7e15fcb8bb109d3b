"""Candidates that are no conversion of a phrase's kana: generated ones, the keys, and repairs of slips.

Any of them may cover later phrases too, since the phrases of a wrong conversion mean nothing.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate

from imeengine.engine.backend import Backend
from imeengine.engine.phrases import Phrase, distinct, literal, words_of
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.lexicon.english import english
from imeengine.search.searcher import Query
from imeengine.text.key_slips import REPAIR, as_kana, one_key_away

_LONGEST = 30  # kana that an extra can cover
_EARLY, _EARLY_A_SOURCE = 5, 3  # with four before them, these fill the first page
_SHORTEST_ENGLISH = 4  # letters; many shorter words are romaji by chance
_LONGEST_REPAIRED, _REPAIRS = 10, 2
# A repair is offered if it scores this many nats more than what was typed.
_REPAIR_GAIN = 3.0
_COMMON_COST = 5500


def extras(
    backend: Backend, query: Query, phrases: Sequence[Phrase], keys: Callable[[int], str]
) -> tuple[list[Phrase], list[Phrase]]:
    """Return those for the first page, and the rest."""
    heads = list(_heads(phrases))
    groups = [
        list(_typed(backend, heads, keys)),
        _repairs(backend, query.context, phrases, keys),
        *_generated(backend, [*heads, *_number(backend, query)]),
    ]
    early = distinct(phrase for group in groups for phrase in group[:_EARLY_A_SOURCE])[:_EARLY]
    reading = phrases[0].reading
    as_keys = [literal(backend.lexicon, reading, text, "keys")] if (text := keys(len(reading))) else []
    return early, [phrase for group in groups for phrase in group] + as_keys


Head = tuple[str, tuple[Word, ...]]
"""The kana of the first words, and the words from there to the end of their phrase."""


def _heads(phrases: Sequence[Phrase]) -> Iterator[Head]:
    """The longest come first. So きょうは is asked about, and then きょう with は left over."""
    for count in range(len(phrases), 0, -1):
        before = "".join(phrase.reading for phrase in phrases[: count - 1])
        words = phrases[count - 1].words if len(before) < _LONGEST else ()
        for end in range(len(words), 0, -1):
            yield before + "".join(word.reading for word in words[:end]), words[end:]


def _number(backend: Backend, query: Query) -> Iterator[Head]:
    """The lexicon has 三枚 as one word. Its number has other forms all the same."""
    numbers = [item for item in query.placed if item.start == 0 and item.word.role == "number"]
    if numbers:
        number = max(numbers, key=lambda item: item.end)
        rest = backend.nbest(query._replace(fixed=[Placed(*number[:3])]), 1)[0].words[1:]
        if all(word.role in ("suffix", "function") for word in rest):
            yield number.word.reading, rest


def _generated(backend: Backend, heads: Sequence[Head]) -> list[list[Phrase]]:
    """Return each source's candidates."""
    by_head = [
        [
            [
                Phrase((*literal(backend.lexicon, head, text).words, *rest), note, learnable)
                for text, note, learnable in offered
            ]
            for offered in backend.generated(head)
        ]
        for head, rest in heads
    ]
    return [[phrase for part in parts for phrase in part] for parts in zip(*by_head, strict=True)]


def _typed(backend: Backend, heads: Sequence[Head], keys: Callable[[int], str]) -> Iterator[Phrase]:
    """Yield the words that the keys are a reading of, and the keys themselves if they look like English."""
    lexicon = backend.lexicon
    for index, (head, rest) in enumerate(heads):
        typed = keys(len(head))
        if not typed.isascii() or typed == head:
            continue
        whole = [item for item in backend.query(typed).placed if item[:2] == (0, len(typed))]
        texts = [(item.word.surface, "dictionary") for item in whole if not (item.hides or item.note)]
        has_strays = re.search("[a-z]", head) and (index == 0 or head[-1].isascii())
        is_english = len(typed) >= _SHORTEST_ENGLISH and typed in english()
        if has_strays or (is_english and typed not in english().spellings(head)):  # not mere romaji, as mori
            texts.append((typed, "keys"))
        yield from (Phrase((*literal(lexicon, head, text).words, *rest), note) for text, note in texts)


def _repairs(
    backend: Backend, context: Sequence[Word], phrases: Sequence[Phrase], keys: Callable[[int], str]
) -> list[Phrase]:
    """A slip that still spells kana gives no sign of itself, so it is looked for only in the window."""
    ends = [end for end in accumulate(len(phrase.reading) for phrase in phrases) if end <= _LONGEST_REPAIRED]
    covered = words_of(phrases[: len(ends)])
    reading = "".join(word.reading for word in covered)
    typed = keys(len(reading))
    if not (typed.isascii() and typed.islower()):
        return []
    needed = backend.path_score(covered, context) + _REPAIR_GAIN
    found = []
    for meant, nats in {as_kana(keys): nats for keys, nats in one_key_away(typed)}.items():
        if meant != reading and _has_common_word(backend, reading, meant, ends[0]):
            words = backend.quick_best(meant, context)
            if (score := backend.path_score(words, context) - nats) >= needed:
                found.append((-score, "".join(word.surface for word in words)))
    return [literal(backend.lexicon, reading, text, REPAIR, False) for _, text in sorted(found)[:_REPAIRS]]


def _has_common_word(backend: Backend, typed: str, meant: str, first_end: int) -> bool:
    """Whether the change lies in or just after the first phrase, and makes a common word of several kana."""
    at = next(
        (at for at, pair in enumerate(zip(typed, meant, strict=False)) if len(set(pair)) > 1), len(typed)
    )
    return at <= first_end + 1 and any(
        len(word) > 1
        and start + len(word) > min(at, len(meant) - 1)
        and backend.lexicon.words(word)[0].cost < _COMMON_COST
        for start in range(max(0, at - 5), at + 1)
        for word in backend.lexicon.prefixes(meant[start:])
    )
