"""Reads and writes the dictionary files of other IMEs."""

import plistlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.parsers.expat import ExpatError

from imeengine.errors import InputError
from imeengine.text.reader import Source, decode_lines, read_bytes, source_name
from imeengine.text.tables import parse_rows
from imeengine.user import skk
from imeengine.user.dictionary import UserWord

# Written in Mozc's comment column, so that a bulk word is still one after export and import.
_BULK_MARK = "[bulk]"
_Parsed = Iterator[tuple[int, UserWord | InputError]]


class Imported(NamedTuple):
    words: list[UserWord]
    skipped: list[str]
    """For each row left out: its file, its line and why."""


def read_dictionary(source: Source, encoding: str | None = None) -> Imported:
    """Recognise Mozc, Google, MS-IME, ATOK, Kotoeri, Gboard, macOS and SKK files by their contents."""
    name = source_name(source)
    data = b"".join(read_bytes(source))
    lines = [] if data.startswith(b"bplist") else decode_lines(data, name, encoding)
    first = next((line.rstrip() for line in lines if line.strip()), "")
    if data.startswith(b"bplist"):
        parsed = _plist(data, name)
    elif first.startswith(("<?xml", "<!DOCTYPE plist", "<plist")):
        text = "\n".join(lines).strip()
        parsed = _plist(text[text.find("<plist") :].encode(), name)
    elif first.startswith(";") or ("\t" not in first and skk.ENTRY.fullmatch(first)):
        parsed = _skk(lines)
    else:
        parsed = _table(lines, comments=("!",) if first.startswith("!") else ("#", "//"))
    imported = Imported([], [])
    for line, word in parsed:
        try:
            if isinstance(word, InputError):
                raise word
            imported.words.append(word.checked())
        except InputError as error:
            imported.skipped.append(f"{name}:{line}: {error}")
    return imported


def _table(lines: Sequence[str], comments: tuple[str, ...]) -> _Parsed:
    for line, cells in parse_rows(lines, comments):
        if len(cells) < 2:
            yield line, InputError("expected a reading, a word and a part of speech, between tabs")
            continue
        reading, surface, label, comment = [*cells, "", ""][:4]
        is_bulk = comment.startswith(_BULK_MARK)
        yield line, UserWord(reading, surface, label, comment.removeprefix(_BULK_MARK), int(not is_bulk))


def _skk(lines: Sequence[str]) -> _Parsed:
    for number, line in enumerate(lines, 1):
        if line.strip() and not line.startswith(";"):
            yield from ((number, word) for word in skk.parse_entry(line.strip()))


def _plist(data: bytes, name: str) -> _Parsed:
    """Rows are numbered by entry, as the format has no lines."""
    try:
        entries = plistlib.loads(data)
    except (
        ExpatError,
        ValueError,
        LookupError,
        AttributeError,
        TypeError,
        OverflowError,
        RecursionError,
    ) as error:
        raise InputError(f"{name}: not a valid property list: {error}") from error
    if not isinstance(entries, list):
        raise InputError(f"{name}: expected an array of shortcuts and phrases")
    for number, entry in enumerate(entries, 1):
        fields = [entry.get(key) for key in ("shortcut", "phrase")] if isinstance(entry, dict) else [None]
        if all(isinstance(field, str) for field in fields):
            yield number, UserWord(str(fields[0]), str(fields[1]))
        else:
            yield number, InputError("the entry lacks a shortcut or a phrase")


def _cell(text: str) -> str:
    """These files have no quoting, but a cell that looks quoted would lose its quotes on import."""
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text


def write_dictionary(words: Sequence[UserWord], format_name: str) -> bytes:
    if format_name == "plist":
        return plistlib.dumps([{"shortcut": word.reading, "phrase": word.surface} for word in words])
    rows = [
        "\t".join(map(_cell, (*word[:3], word.comment if word.priority else _BULK_MARK + word.comment)))
        for word in words
    ]
    rows = [" " + row if row.startswith(("#", "!", "//", ";", "<")) else row for row in rows]  # not a comment
    if format_name == "msime":
        return "".join(f"{row}\r\n" for row in ("\ufeff!Microsoft IME Dictionary Tool", *rows)).encode(
            "utf-16-le"
        )
    return "".join(f"{row}\n" for row in rows).encode()
