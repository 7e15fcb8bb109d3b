"""Sizes past which input is refused. Below them, time and memory are linear in the input."""

LINE_CHARACTERS = 200_000
NBEST = 1_000
# An n-best list holds about n words for each word of the line.
NBEST_TIMES_CHARACTERS = 2_000_000
# Only the end of the left context is read; no built-in model looks back this far.
CONTEXT_CHARACTERS = 200
COMPOSITION_CHARACTERS = 500
DICTIONARY_FIELD_CHARACTERS = 300
SKKSERV_REQUEST_BYTES = 1_024
SKKSERV_CLIENTS = 64


def most_candidates(reading: str) -> int:
    """Return the n-best size that a line's length allows."""
    return NBEST_TIMES_CHARACTERS // max(len(reading), 1)
