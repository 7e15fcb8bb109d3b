"""Reads the dictionary files of other IMEs, each by its own rules, and spreadsheets by theirs."""

import plistlib
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple
from xml.parsers.expat import ExpatError

from imeengine import limits
from imeengine.errors import InputError
from imeengine.files.column_detection import Column, titled
from imeengine.files.decompression import Source, over_limit, read_whole, source_name
from imeengine.files.reader import decode_lines, decode_text
from imeengine.files.tables import parse_table
from imeengine.lexicon.parts_of_speech import from_atok, is_atok_number, known
from imeengine.user.dictionary import skk_format
from imeengine.user.dictionary.dictionary import UserWord
from imeengine.user.dictionary.exporting import unmarked

_SAMPLE_LINES = 50
_FEWEST_REPEATS = 3  # people do give one word a second reading
_NUMBER = re.compile(r"[-+]?\d+([.,]\d+)*")
_XML = re.compile(r"\s*<(\?xml |!DOCTYPE plist |plist version|plist>\s*<)")
_Parsed = Iterator[tuple[int, UserWord | InputError]]


class Imported(NamedTuple):
    words: list[UserWord]
    skipped: list[str]
    """For each row left out: its file, its line and why."""


def read_dictionary(source: Source, encoding: str | None = None) -> Imported:
    """Recognise Mozc, Google, MS-IME, ATOK, Kotoeri, Gboard, macOS and SKK files by their contents."""
    name = source_name(source)
    parsed = _parsed(read_whole(source, limits.TABLE_BYTES), name, encoding)
    imported = Imported([], [])
    for line, word in parsed:
        try:
            if isinstance(word, InputError):
                raise word
            imported.words.append(word.checked())
        except InputError as error:
            imported.skipped.append(f"{name}:{line}: {error}")
        if len(imported.words) + len(imported.skipped) > limits.TABLE_ROWS:  # a line of SKK holds many
            raise InputError(f"{name}:{line}: is over the limit of {limits.TABLE_ROWS:,} words; split it")
    return imported


def sign_of_misreading(words: Sequence[UserWord]) -> str:
    """Say why the words look like another column of their file, if they do."""
    surfaces = Counter(word.surface for word in words)
    numbers = [word for word in words if _NUMBER.fullmatch(word.surface.strip())]
    if 2 * len(numbers) > len(words):
        example = f"{numbers[0].reading} → {numbers[0].surface}"
        return f"{len(numbers):,} of its {len(words):,} words would be digits, as in {example}"
    [(commonest, count)] = surfaces.most_common(1)
    if count >= _FEWEST_REPEATS and 2 * count > len(words):
        return f"{count:,} of its {len(words):,} words would be the same one, {commonest}"
    return ""


def _parsed(data: bytes, name: str, encoding: str | None) -> _Parsed:
    if data.startswith(b"bplist"):
        return _plist(data, name)
    # The markup is ASCII in every encoding but UTF-16, which adds NULs.
    if _XML.match(data[:1000].decode("ascii", "ignore").replace("\0", "")):
        text = decode_text(data, name, encoding)
        if "<plist" not in text[:2000]:
            what = "MS-IME's .dctx format" if "/ime/dctx" in text[:2000] else "XML other than a property list"
            raise InputError(f"{name}: {what} is not supported; export the words as a text file")
        return _plist(text[text.find("<plist") :].encode(), name)
    lines = decode_lines(data, name, encoding)
    sample = list(islice((line for line in lines if line.strip()), _SAMPLE_LINES))
    first = sample[0].strip() if sample else ""
    heading = tuple(line.strip().lower() for line in sample[:5])  # someone may have put a title above
    for starts, comment_sign, word_of in (
        ("# gboard dictionary", "#", _gboard_word),
        (("!!atok", "!!dicut"), "!", _atok_word),
        ("!microsoft ime", "!", _mozc_word),
    ):
        if any(line.startswith(starts) for line in heading):
            return _ime_rows(lines, comment_sign, word_of)
    if first.startswith("!") and "\t" not in first:
        return _ime_rows(lines, "!", _mozc_word)
    if "\t" not in first and (first.startswith(";;") or any(map(_is_skk, sample[:5]))):
        return _skk(lines)
    rows = [line.split("\t") for line in sample if not line.startswith("#")]
    if 2 * sum(map(_is_system_row, rows)) > len(rows):
        return _ime_rows(lines, "#", _system_word)
    if rows and all(len(cells) > 2 and is_atok_number(cells[2]) for cells in rows):
        return _ime_rows(lines, "#", _atok_word)
    return _ime_rows(lines, "#", _mozc_word) if _is_mozc(sample) else _spreadsheet(lines)


def _is_system_row(cells: Sequence[str]) -> bool:
    """Mozc's own dictionary, and the UT dictionaries: reading, left class, right class, cost and word."""
    return len(cells) > 4 and all(_NUMBER.fullmatch(cell.strip()) for cell in cells[1:4])


def _system_word(cells: Sequence[str]) -> UserWord | InputError:
    """The numbers of the classes change with each version of Mozc, so every word is taken for a noun."""
    if not _is_system_row(cells):
        return InputError("expected a reading, two classes, a cost and a word, between tabs")
    return UserWord(cells[0], cells[4])


def _is_skk(line: str) -> bool:
    return "\t" not in line and not line.startswith(("#", "//")) and bool(re.match(r"[^ ,]+ +/.", line))


def _is_mozc(sample: Sequence[str]) -> bool:
    """Its rows have a part of speech in the third column, where a header has none."""
    rows = [line.split("\t") for line in sample if not line.startswith("#")] or [["", "", "名詞"]]
    has_label = [len(cells) > 2 and bool(known(cells[2])) and not cells[2].isascii() for cells in rows]
    has_header = any(titled(cells) and not is_row for cells, is_row in zip(rows[:5], has_label, strict=False))
    return 2 * sum(has_label) >= len(rows) and not has_header and any("\t" in line for line in sample)


def _mozc_word(cells: Sequence[str]) -> UserWord:
    return unmarked(UserWord(cells[0], cells[1], cells[2], cells[3]))


def _atok_word(cells: Sequence[str]) -> UserWord:
    return UserWord(cells[0], cells[1], from_atok(cells[2]), cells[3])


def _gboard_word(cells: Sequence[str]) -> UserWord:
    """The third cell is a locale, and only version 2 has a fourth."""
    return UserWord(cells[0], cells[1], cells[3])


def _ime_rows(
    lines: Sequence[str], comment_sign: str, word_of: Callable[[list[str]], UserWord | InputError]
) -> _Parsed:
    """Cells are between tabs, and are taken exactly as they are."""
    for number, line in enumerate(lines, 1):
        cells = line.split("\t")
        if line.startswith(comment_sign):
            if len(cells) > 2 and known(cells[2]):
                yield number, InputError(f"the row begins with {comment_sign}, which makes it a comment")
        elif len(cells) > 1 and line.strip():
            yield number, word_of([*cells, "", ""])
        elif line.strip():
            yield number, InputError("expected a reading, a word and a part of speech, between tabs")


def _spreadsheet(lines: Sequence[str]) -> _Parsed:
    """Old Kotoeri files are CSV too, with // before comments."""
    table = parse_table(["" if re.fullmatch("(#|//)( .*|[^\t,;]*)", line) else line for line in lines])
    for row in table.rows:
        if len(row.cells) < 2:
            yield row.line, InputError("expected a reading and a word, between tabs or commas")
        else:
            label, comment = table.cell(row, Column.LABEL, 2, known), table.cell(row, Column.NOTE, 3)
            yield row.line, unmarked(UserWord(row.cells[0], row.cells[1], label, comment))


def _skk(lines: Sequence[str]) -> _Parsed:
    for number, line in enumerate(lines, 1):
        if line.strip() and not line.startswith(";"):
            yield from ((number, word) for word in skk_format.parse_entry(line.strip()))


def _plist(data: bytes, name: str) -> _Parsed:
    """Rows are numbered by entry, as the format has no lines."""
    if len(data) > limits.DOCUMENT_BYTES:
        raise over_limit(name, limits.DOCUMENT_BYTES)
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
