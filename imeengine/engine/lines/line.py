"""One line of input: the query that it makes, and its results in the line's own terms."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from imeengine import limits
from imeengine.engine.lines import gaps as spaces
from imeengine.engine.lines import spoken
from imeengine.engine.lines.constraints import Fixed, fixed_words
from imeengine.engine.lines.half_converted import half_converted_words
from imeengine.engine.lines.letters import Letters, read_letters
from imeengine.engine.lines.options import AS_TYPED, LineOptions
from imeengine.engine.model import Model
from imeengine.engine.queries import outside_words
from imeengine.lexicon.grammar import POOLED_TOKENS
from imeengine.lexicon.lexicon import LATIN, Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import Candidate
from imeengine.search.query import Query
from imeengine.text import kana

_NEEDS_CARE = re.compile("[ \u3000\xa0.:一-鿿]")
_LATIN_TOKEN, _LATIN_COST = POOLED_TOKENS.index("<latin>"), 2000  # as for any run of letters


def is_plain(typed: str, options: LineOptions) -> bool:
    """Whether `make_query` alone would do, which is faster."""
    return options == AS_TYPED and not _NEEDS_CARE.search(typed)


class Located(NamedTuple):
    word: Word
    start: int
    end: int
    """In the line as it was given."""
    number: int | None
    """Among the words that the search found. A gap has none."""


class Line:
    def __init__(
        self,
        model: Model,
        typed: str,
        context: Sequence[Word] = (),
        options: LineOptions = AS_TYPED,
        boundaries: Iterable[int] = (),
        fixed: Iterable[Fixed] = (),
    ) -> None:
        limits.check_line(typed)
        self.typed, self._lexicon, self._options = typed, model.lexicon, options
        fixed = list(fixed)
        self.letters = letters = read_letters(typed, options, [item[:2] for item in fixed])
        gaps = letters.gaps()
        pinned = fixed_words(model.lexicon, letters, fixed)
        pinned += _addresses(model.lexicon, letters, pinned)
        tags = [at for at, text in gaps.items() if not text.isspace()]
        query = Query(letters.reading, context, (), [*map(letters.position, boundaries), *tags], pinned)
        self.query = _with_words(model, query._replace(gaps=list(gaps)), options)
        self.gaps: Mapping[int, str] = _joined(gaps, len(letters.reading)) if options.drops_spaces else gaps
        """What goes back into the text, by its place in the reading."""

    def located(self, words: Iterable[Word], position: int = 0) -> list[Located]:
        """Return words that begin at a place in the reading as the line should have them, with its gaps."""
        letters, found = self.letters, self._gap_at(0) if position == 0 else []
        for number, word in enumerate(words):
            end = position + len(word.reading)
            start_offset, end_offset = letters.starts[position], letters.ends[end - 1]
            found.append(Located(self.shown(word, position), start_offset, end_offset, number))
            found += self._gap_at(position := end)
        return found

    def shown(self, word: Word, position: int) -> Word:
        """Return a word with any gaps inside it, and with protected katakana in the width that they had."""
        end = position + len(word.reading)
        if inside := [(at - position, self.gaps[at]) for at in range(position + 1, end) if at in self.gaps]:
            return spaces.with_gaps_inside(self._lexicon, word, inside)
        if self._options.keep_katakana:
            given = self.typed[self.letters.starts[position] : self.letters.ends[end - 1]]
            if given != word.surface == kana.compose(given):
                return word.rewritten(given)
        return word

    def _gap_at(self, position: int) -> list[Located]:
        text = self.gaps.get(position)
        return [Located(spaces.gap_word(text), *self.letters.gap_span(position), None)] if text else []

    def restored(self, candidate: Candidate) -> Candidate:
        if not (self.gaps or self._options.keep_katakana):
            return candidate
        words = tuple(item.word for item in self.located(candidate.words))
        return Candidate("".join([word.surface for word in words]), candidate.score, words)


def _joined(gaps: Mapping[int, str], size: int) -> dict[int, str]:
    """Markup stays, and so do the spaces at the line's ends."""
    return {at: text for at, text in gaps.items() if at in (0, size) or not text.isspace()}


def _addresses(lexicon: Lexicon, letters: Letters, taken: Sequence[Placed]) -> list[Placed]:
    placed = []
    for start, end in letters.addresses:
        if not any(item.start < end and start < item.end for item in taken):
            text, latin = letters.reading[start:end], lexicon.grammar.word_class(LATIN)
            placed.append(
                Placed(start, end, Word(text, text, "content", _LATIN_TOKEN, latin, latin, _LATIN_COST))
            )
    return placed


def _with_words(model: Model, query: Query, options: LineOptions) -> Query:
    """Add all the words that the lattice would not find by itself."""
    lexicon, reading = model.lexicon, query.text
    model = model.for_romaji if options.romaji and not options.spoken else model
    placed: list[Placed] = []
    for spelling in dict.fromkeys([reading, spoken.as_typed(reading)] if options.spoken else [reading]):
        found = outside_words(model, spelling, query.context)
        found += spaces.compounds_across(lexicon, spelling, query.gaps)
        placed += [_retyped(item, reading) for item in found] if spelling != reading else found
    if query.gaps:
        placed = _charged_for_crossing(placed, query.gaps)
    whole = list(half_converted_words(lexicon, reading))
    if options.spoken:
        stretches, particles = spoken.spoken_words(lexicon, reading, options.romaji)
        query, whole = query._replace(respelt=stretches), whole + particles
    is_gap = set(query.gaps)
    placed += [item for item in whole if is_gap.isdisjoint(range(item.start + 1, item.end))]
    return query._replace(placed=list(dict.fromkeys(placed)) if options.spoken else placed)


def _retyped(item: Placed, reading: str) -> Placed:
    return item._replace(word=item.word.retyped(reading[item.start : item.end], item.word.bonus))


def _charged_for_crossing(placed: list[Placed], gaps: Sequence[int]) -> list[Placed]:
    is_gap, charged = set(gaps), []
    for item in placed:
        if crossed := len(is_gap.intersection(range(item.start + 1, item.end))):
            bonus = item.word.bonus - crossed * spaces.CROSSING_NATS
            item = item._replace(word=item.word.retyped(item.word.reading, bonus))
        charged.append(item)
    return charged
