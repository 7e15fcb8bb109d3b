"""Sizes past which input is refused. Below them, time and memory are linear in the input."""

from imeengine.errors import InputError

LINE_CHARACTERS = 200_000
# A record, or a line that --keep-going passes through, is only held and not searched.
PASSED_LINE_CHARACTERS = 20_000_000
NBEST = 1_000
# An n-best list holds about n words for each word of the line.
NBEST_TIMES_CHARACTERS = 2_000_000
# Only the end of the left context is read; no built-in model looks back this far.
CONTEXT_CHARACTERS = 200
COMPOSITION_CHARACTERS = 500
DICTIONARY_FIELD_CHARACTERS = 300
# Files that are read whole: dictionaries and tables. Mozc's own limit is half as many rows.
TABLE_ROWS = 2_000_000
TABLE_BYTES = 200_000_000
# HTML, Markdown and property lists, whose parsers take some 30 times their size in memory.
DOCUMENT_BYTES = 32_000_000
SETTINGS_BYTES = 1_000_000
# Real text expands less than 20 times. The ratio counts only past so many bytes.
EXPANSION, EXPANDED_BYTES = 100, 64_000_000
SKKSERV_REQUEST_BYTES = 1_024
SKKSERV_CLIENTS = 64
# Of the protocols for Fcitx and editors. The session that was used longest ago makes room.
REQUEST_BYTES, SESSIONS = 1_000_000, 32


def check_line(text: str) -> None:
    if len(text) > LINE_CHARACTERS:
        raise InputError(f"{len(text):,} characters is over the limit of {LINE_CHARACTERS:,} a line")


def most_candidates(reading: str) -> int:
    """Return the n-best size that a line's length allows."""
    return NBEST_TIMES_CHARACTERS // max(len(reading), 1)
