"""The S-expressions of mozc.el: flat requests in, and association lists out."""

import re
from collections.abc import Mapping

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|[^\s()"]+')
_ESCAPED = re.compile(r'[\\"\x00-\x1f\x7f]')


class Symbol(str):
    """Written without quotes. Only our own words ever are."""


def tokens(line: str) -> list[str]:
    """Return the items of a list. A string keeps its opening quote."""
    body = line.strip()
    if not (body.startswith("(") and body.endswith(")")) or _TOKEN.sub("", body[1:-1]).strip():
        raise ValueError("a request must be one flat list")
    return [re.sub(r"\\(.)", r"\1", item[:-1]) if item[0] == '"' else item for item in _TOKEN.findall(body)]


def written(value: object) -> str:
    """A mapping is an association list, in which a list of mappings follows its key without a dot."""
    if isinstance(value, Mapping):
        return "(" + "".join(map(_member, value, value.values())) + ")"
    if isinstance(value, bool):
        return "t" if value else "nil"
    if isinstance(value, str) and not isinstance(value, Symbol):
        return '"' + _ESCAPED.sub(_escape, value) + '"'
    return str(value)


def _member(key: str, value: object) -> str:
    return (
        f"({key} {''.join(map(written, value))})"
        if isinstance(value, list)
        else f"({key} . {written(value)})"
    )


def _escape(match: re.Match[str]) -> str:
    return "\\" + match[0] if match[0] in '\\"' else f"\\{ord(match[0]):03o}"
