"""The candidate list of one phrase, in the order in which people are likeliest to want it."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice

from imeengine.engine.model import Model
from imeengine.engine.phrases import Phrase, distinct, literal, with_notes
from imeengine.ime.converting.generated_candidates import generated_candidates, late_candidates
from imeengine.ime.converting.ranked_words import RankedWords
from imeengine.ime.prediction.volunteering import Volunteering
from imeengine.search.query import Query
from imeengine.text import kana

# Dates, symbols and the like follow the usual words, but some of them always show on the first page.
_EXTRAS_AT_THE_LATEST = 7
_MIXTURES = 8


def candidates(
    model: Model,
    query_for: Callable[[str], Query],
    phrases: Sequence[Phrase],
    keys: Callable[[int], str],
    volunteering: Volunteering,
) -> list[Phrase]:
    """List what the first of `phrases` could be. The list starts with it.

    The usual words come first, ranked in context, with the best extras after the first few; then plain kana;
    the other extras; rare words; the keys; mixtures of unrelated words; and last the single kanji.
    """
    current = phrases[0]
    query, reading = query_for(current.reading), current.reading
    hidden = [item.word.surface for item in query.placed if item.hides and item.start == 0]

    def shown(listed: Iterable[Phrase]) -> list[Phrase]:
        return [phrase for phrase in listed if not phrase.text.startswith(tuple(hidden))]

    def plain(text: str, note: str) -> Phrase:
        return literal(model.lexicon, reading, text, note)

    ranked = RankedWords(model, query, query_for, phrases)
    listed = distinct(with_notes([current, *shown(ranked.usual)], query.placed))
    urgent, early, late = generated_candidates(model, query, phrases, keys, volunteering)
    listed[1:1] = urgent
    listed[_EXTRAS_AT_THE_LATEST:_EXTRAS_AT_THE_LATEST] = early
    kana_forms = plain(reading, "hiragana"), plain(kana.katakana(reading), "katakana")
    as_keys = [plain(typed, "keys")] if (typed := keys(len(reading))) else []
    rest = [*kana_forms, *late, *ranked.rare, *as_keys, *islice(ranked.mixtures, _MIXTURES)]
    return distinct([*listed, *with_notes(shown([*rest, *late_candidates(model, current)]), query.placed)])
