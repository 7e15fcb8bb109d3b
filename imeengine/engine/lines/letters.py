"""Turns a line into the letters to search, and remembers where in the line each came from."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from imeengine.engine.lines.addresses import address_spans
from imeengine.engine.lines.options import LineOptions
from imeengine.errors import InputError
from imeengine.text import kana

Span = tuple[int, int]
_CLUSTER = re.compile("(?s).[\u3099-\u309c\uff9e\uff9f]?")
_SPACES = re.compile("[ \u3000\xa0]+")
_LATIN = "A-Za-z0-9Ａ-Ｚａ-ｚ０-９À-ɏ"
_ENDS_LATIN, _BEGINS_LATIN = re.compile(f"[{_LATIN}][,.:;!?&)\"']?\\Z"), re.compile(f"[(&\"']?[{_LATIN}]")


class Letters(NamedTuple):
    """What lies between one letter's end and the next one's start is a gap: spaces, or markup."""

    line: str
    reading: str
    starts: Sequence[int]
    ends: Sequence[int]
    addresses: Sequence[Span] = ()
    """In the reading."""

    def position(self, offset: int) -> int:
        """Return the place in the reading of a place in the line."""
        if not 0 <= offset <= len(self.line):
            raise InputError(f"position {offset} lies outside a reading of {len(self.line)} characters")
        return bisect_left(self.starts, offset)

    def gap_span(self, position: int) -> Span:
        """Return the part of the line that was left out before a letter, or at the end."""
        start = self.ends[position - 1] if position else 0
        return start, self.starts[position] if position < len(self.reading) else len(self.line)

    def gaps(self) -> dict[int, str]:
        pairs = zip([0, *self.ends], [*self.starts, len(self.line)], strict=True)
        return {position: self.line[start:end] for position, (start, end) in enumerate(pairs) if start < end}


def read_letters(line: str, options: LineOptions, keeps_spaces_in: Iterable[Span] = ()) -> Letters:
    parts: list[str] = []
    starts: list[int] = []
    ends: list[int] = []
    addresses = []
    for start, end, is_address in _stretches(line, options.markup):
        text = line[start:end]
        addresses += [(start, end)] if is_address else []
        for letters, length in [(text, len(text))] if is_address else _pieces(text, options):
            parts.append(letters)
            if len(letters) == length:
                starts += range(start, start + length)
                ends += range(start + 1, start + length + 1)
            else:  # the first letter stands for all the keys
                starts += [start, *[start + length] * (len(letters) - 1)]
                ends += [start + length] * len(letters)
            start += length
    letters_read = _without_spaces(Letters(line, "".join(parts), starts, ends), list(keeps_spaces_in))
    position = letters_read.position
    return letters_read._replace(addresses=[(position(start), position(end)) for start, end in addresses])


def _stretches(line: str, markup: str) -> Iterator[tuple[int, int, bool]]:
    """Yield all but the markup, and whether each stretch is an address."""
    done = 0
    tags = [tag.span() for tag in re.finditer(markup, line)] if markup else []
    for tag_start, tag_end in [*tags, (len(line), len(line))]:
        first = done
        for start, end in address_spans(line[first:tag_start]):
            yield done, first + start, False
            yield first + start, first + end, True
            done = first + end
        yield done, tag_start, False
        done = tag_end


def _pieces(text: str, options: LineOptions) -> Iterator[tuple[str, int]]:
    """Yield letters, and how many characters of the text made them."""
    plain = kana.compose if options.keep_katakana else kana.fold
    pieces: Iterable[tuple[str, int]] = [(text, len(text))]
    if options.romaji:
        from imeengine.text import romaji, romanised

        pieces = romanised.pieces(text) if options.spoken else romaji.line_pieces(text)
    for letters, length in pieces:
        whole = plain(letters)
        if len(whole) == len(letters) or length != len(letters):
            yield whole, length
        else:
            yield from ((plain(cluster), len(cluster)) for cluster in _CLUSTER.findall(letters))


def _spaces_in_japanese(text: str) -> Iterator[Span]:
    """Those between Latin words are part of the text, and stay in the search."""
    for start, end in (match.span() for match in _SPACES.finditer(text)) if kana.has_japanese(text) else ():
        if not (_ENDS_LATIN.search(text, max(0, start - 2), start) and _BEGINS_LATIN.match(text, end)):
            yield start, end


def _without_spaces(letters: Letters, kept: Sequence[Span]) -> Letters:
    spaces = {at for span in _spaces_in_japanese(letters.reading) for at in range(*span)}
    for start, end in kept:
        spaces.difference_update(range(letters.position(start), letters.position(end)))
    if not spaces:
        return letters
    rest = [at for at in range(len(letters.reading)) if at not in spaces]
    reading = "".join([letters.reading[at] for at in rest])
    return Letters(
        letters.line, reading, [letters.starts[at] for at in rest], [letters.ends[at] for at in rest]
    )
