"""One field of each object in JSON Lines. The others keep their spelling, their order and their spaces."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from imeengine.batch.records.record import Converted, Record, Target
from imeengine.files.saved_text import BYTE_ORDER_MARK, SavedText
from imeengine.text.escaping import json_line

_DECODER = json.JSONDecoder(parse_int=str.__len__, parse_float=str.__len__)  # no number is too long to pass
_OPENING, _COLON, _AFTER = (re.compile(rf"[ \t\r\n]*{sign}[ \t\r\n]*") for sign in (r"\{", ":", "[,}]"))


class _Member(NamedTuple):
    value: object
    start: int
    end: int
    colon: str


def json_records(text: SavedText, target: Target) -> Iterator[list[Record]]:
    count = 0
    for lines in text.batches():
        yield [_record(number, line, target) for number, line in enumerate(lines, count + 1)]
        count += len(lines)


def _record(number: int, line: str, target: Target) -> Record:
    if not line.strip(f" \t\r\n\x1a{BYTE_ORDER_MARK}"):
        return Record(number, line)
    try:
        siblings, member = _find(line, target.name)
    except json.JSONDecodeError as error:
        return Record(
            number, line, fault=f"is not a JSON object on one line: {error.msg}, at column {error.colno}"
        )
    except (ValueError, RecursionError) as error:
        return Record(number, line, fault=str(error))
    for name in filter(None, (target.into, target.has_confidence and target.confidence_name)):
        if name in siblings:
            return Record(number, line, fault=f"has a field {name!r} already; give --into a new name")
    last = max(siblings.values(), key=lambda each: each.end)
    rewritten = partial(_rewritten, line, member, last.end, target)
    if member.value is None:
        return Record(number, line, None, lambda _: rewritten(None))
    if not isinstance(member.value, str):
        return Record(number, line, fault=f"the field {target.name!r} is not a string")
    return Record(number, line, member.value, rewritten)


def _find(line: str, name: str) -> tuple[dict[str, _Member], _Member]:
    """A name with dots leads into nested objects, unless a field has that very name."""
    start = int(line.startswith(BYTE_ORDER_MARK))
    if not isinstance(_DECODER.decode(line[start:]), dict):
        raise ValueError("is not a JSON object")
    members, rest = _members(line, start), name
    while rest not in members:
        outer, _, rest = rest.partition(".")
        if not (outer in members and isinstance(members[outer].value, dict)):
            raise ValueError(f"has no field {name!r}")
        members = _members(line, members[outer].start)
    return members, members[rest]


def _skip(pattern: re.Pattern[str], line: str, at: int) -> str:
    match = pattern.match(line, at)
    assert match, "the line has been read as JSON already"
    return match[0]


def _members(line: str, at: int) -> dict[str, _Member]:
    members = {}
    sign = _skip(_OPENING, line, at)
    while "}" not in sign and line[(at := at + len(sign))] == '"':
        name, at = _DECODER.raw_decode(line, at)
        colon = _skip(_COLON, line, at)
        value, end = _DECODER.raw_decode(line, at + len(colon))
        members[name] = _Member(value, at + len(colon), end, colon)
        at, sign = end, _skip(_AFTER, line, end)
    return members


def _rewritten(line: str, member: _Member, end: int, target: Target, converted: Converted | None) -> str:
    """A file that escapes its Japanese gets the same."""
    old = line[member.start : member.end]
    dump = json.dumps if line.isascii() and "\\u" in old else json_line
    text, confidence = converted or (None, None)
    added: dict[str, object] = {target.into: text} if target.into else {}
    if target.has_confidence:
        added[target.confidence_name] = confidence and round(confidence, 4)
    comma = ", " if member.colon.endswith(" ") else ","
    fields = "".join([f"{comma}{dump(name)}{member.colon}{dump(value)}" for name, value in added.items()])
    new = old if target.into or text == member.value else dump(text)
    return line[: member.start] + new + line[member.end : end] + fields + line[end:]
