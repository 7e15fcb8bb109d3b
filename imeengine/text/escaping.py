"""Keeps text from acting as a control code: on a terminal, in a row of cells, or in JSON."""

import re

# C0 and C1 controls, Unicode's line separators, bidirectional overrides, and lone surrogates.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_TSV_ESCAPES = {"\t": "\\t", "\n": "\\n", "\r": "\\r"}


def has_controls(text: str) -> bool:
    return _CONTROLS.search(text) is not None


def _escape(character: str) -> str:
    code = ord(character)
    return f"\\x{code:02x}" if code < 0x100 else f"\\u{code:04x}"


def visible(text: str, keep: str = "") -> str:
    """Spell out control characters, other than those in `keep`, so that a terminal only shows them."""
    return _CONTROLS.sub(lambda match: match[0] if match[0] in keep else _escape(match[0]), text)


def tsv_row(*cells: object) -> str:
    """Join cells into one line. Backslashes, tabs and other controls in a cell are escaped."""
    return "\t".join(
        _CONTROLS.sub(
            lambda match: _TSV_ESCAPES.get(match[0]) or _escape(match[0]), str(cell).replace("\\", "\\\\")
        )
        for cell in cells
    )


def json_line(value: object) -> str:
    """Return one line of JSON with Japanese left readable and every control character escaped."""
    import json

    return _CONTROLS.sub(lambda match: f"\\u{ord(match[0]):04x}", json.dumps(value, ensure_ascii=False))
