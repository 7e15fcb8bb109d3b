"""The spoken lines of SubRip, WebVTT and SubStation Alpha files."""

import re
from collections.abc import Iterator
from functools import partial

from imeengine.batch.records.record import Converted, Record, without_ending
from imeengine.files.saved_text import SavedText

MARKUP = r"<rt\b[^<>]*>[^<>]*|<[^<>]+>|\{[^{}]*\}|\\[Nnh]|&#?\w+;"
"""Ruby readings, tags, style codes, line breaks and entities."""
_TIMES = r"\s*[\d:]+[,.]\d+\s*-->"
_SUBTITLES = re.compile(rf"\s*(?:WEBVTT|\[Script Info\]|(?:\d+\s*[\r\n])?{_TIMES})")
_TIMING = re.compile(rf"\ufeff?{_TIMES}")
_USUAL_FIELDS = 10  # of a SubStation event, whose text comes last


def are_subtitles(start: bytes) -> bool:
    """All three begin in ASCII, so their first bytes show them in any encoding."""
    return bool(_SUBTITLES.match(start[:200].replace(b"\0", b"").decode("ascii", "ignore")))


def subtitle_records(text: SavedText) -> Iterator[list[Record]]:
    number, is_in_a_cue, fields = 0, False, _USUAL_FIELDS
    for lines in text.batches():
        records = []
        for line in lines:
            number += 1
            body, ending = without_ending(line)
            spoken = None
            if _TIMING.match(body) or not body.strip():
                is_in_a_cue = bool(body.strip())
            elif is_in_a_cue:
                spoken = body
            elif body.startswith("Format:") and body.rstrip().endswith("Text"):
                fields = body.count(",") + 1
            elif body.startswith("Dialogue:") and body.count(",") >= fields - 1:
                spoken = body.split(",", fields - 1)[-1]
            rewritten = partial(_rewritten, body.removesuffix(spoken), ending) if spoken else None
            records.append(Record(number, line, spoken or None, rewritten))
        yield records


def _rewritten(before: str, ending: str, converted: Converted) -> str:
    return before + converted.text + ending
