"""Turns people's files into sentences: their prose, or the text column of tables of pairs."""

import logging
import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, islice
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from imeengine import limits
from imeengine.errors import InputError
from imeengine.files.column_detection import could_spell
from imeengine.files.decompression import STANDARD_INPUT, over_limit, read_whole
from imeengine.files.reader import decode_text, read_all_lines, read_lines
from imeengine.files.tables import Pair, Table, pairs_of, parse_table, read_pairs
from imeengine.text import kana
from imeengine.text.escaping import visible
from imeengine_tools.corpus import prose
from imeengine_tools.corpus.annotation import analyser_of, derive_pair

_COMPRESSED = (".gz", ".xz", ".bz2")
_MARKDOWN, _HTML, _OUTLINES = (".md", ".markdown"), (".html", ".htm", ".xhtml"), (".rst", ".org")
_TABLES = (".tsv", ".csv")
_IN_FOLDERS = ("", ".txt", ".text", *_OUTLINES, *_MARKDOWN, *_HTML, *_TABLES)
_HTML_START = re.compile(r"\s*<(!doctype html|html|\?xml)\b", re.IGNORECASE)
_SENTENCE_END = re.compile(r"(?<=[。！？])(?![。！？」』）)\]])")
_WIDE_ASCII = re.compile("[！-～\u3000]+")
_SAMPLE_ROWS, _NAMED_FILES = 50, 10
_ALIKE = 0.5  # the similarity of a row's reading to the one that the lexicon gives its text
log = logging.getLogger(__name__)


def _suffix(path: Path) -> str:
    return (path.with_suffix("") if path.suffix.lower() in _COMPRESSED else path).suffix.lower()


def is_table(path: Path) -> bool:
    return _suffix(path) in _TABLES


@cache
def _say_once(message: str) -> None:
    log.warning("%s", visible(message))


def find_files(paths: Iterable[Path]) -> list[Path]:
    """Replace each folder by the text files below it. Hidden ones and models are not even mentioned."""
    files = []
    for path in paths:
        if not path.is_dir():
            if not path.exists() and str(path) != STANDARD_INPUT:
                raise InputError(f"{path}: No such file or directory")
            files.append(path)
            continue
        seen = [
            file
            for file in sorted(path.rglob("*"))
            if file.is_file()
            and not any(part.startswith(".") for part in file.relative_to(path).parts)
            and not file.with_name("model.toml").exists()
        ]
        others = [str(file.relative_to(path)) for file in seen if _suffix(file) not in _IN_FOLDERS]
        if len(others) == len(seen):
            raise InputError(f"{path}: holds no text files ({', '.join(_IN_FOLDERS[1:])})")
        if others:
            more = f" and {len(others) - _NAMED_FILES} more" if len(others) > _NAMED_FILES else ""
            _say_once(f"{path}: passed over what is not text: {', '.join(others[:_NAMED_FILES])}{more}")
        files += [file for file in seen if _suffix(file) in _IN_FOLDERS]
    return files


def _paragraphs(path: Path, encoding: str | None) -> Iterator[str]:
    suffix, name = _suffix(path), str(path)
    if suffix in (*_MARKDOWN, *_HTML):
        text = decode_text(read_whole(name, limits.DOCUMENT_BYTES), name, encoding)
        return prose.from_html(text) if suffix in _HTML else prose.from_markdown(text)
    lines = read_lines(name, encoding)
    start = list(islice(lines, 3))
    lines = chain(start, lines)
    if _HTML_START.match("".join(start)):
        return prose.from_html(_whole(lines, name))
    return prose.from_outline(lines) if suffix in _OUTLINES else prose.from_plain(lines)


def _whole(lines: Iterable[str], name: str) -> str:
    kept, size = [], 0
    for line in lines:
        kept.append(line)
        if (size := size + len(line.encode(errors="replace")) + 1) > limits.DOCUMENT_BYTES:
            raise over_limit(name, limits.DOCUMENT_BYTES)
    return "\n".join(kept)


def clean(text: str) -> str:
    """Write a sentence in the one form in which models count it."""
    return _WIDE_ASCII.sub(lambda match: kana.narrow(match[0]), kana.compose(text)).strip()


def file_sentences(path: Path, encoding: str | None = None) -> Iterator[str]:
    """Yield the sentences of a file that hold any Japanese."""
    if is_table(path):
        yield from (pair.references[0] for pair in pairs_if_any(path, encoding))
        return
    for paragraph in _paragraphs(path, encoding):
        for sentence in map(clean, _SENTENCE_END.split(paragraph)):
            is_whole = prose.UNREADABLE not in sentence and len(sentence) <= limits.LINE_CHARACTERS
            if is_whole and kana.has_japanese(sentence):
                yield sentence


def _cleaned(pairs: Iterable[Pair]) -> list[Pair]:
    return [Pair(kana.reading_key(pair.reading), tuple(map(clean, pair.references))) for pair in pairs]


def file_pairs(path: Path, encoding: str | None = None) -> list[Pair]:
    return _cleaned(read_pairs(path, encoding))


def pairs_if_any(path: Path, encoding: str | None = None) -> list[Pair]:
    """As `file_pairs`, but a table of anything else is passed over, with a message."""
    table = parse_table(read_all_lines(path, encoding))
    if _holds_pairs(table):
        return _cleaned(pairs_of(table, str(path)))
    _say_once(f"{path}: passed over, as its columns are not readings and their texts")
    return []


def _holds_pairs(table: Table) -> bool:
    """Unless a header vouches for them, the readings must also be like those of the lexicon."""
    rows = [row.cells[:2] for row in table.rows[:_SAMPLE_ROWS] if len(row.cells) > 1]
    fitting = [(one, text) for one, text in rows if kana.has_japanese(one) and could_spell(one, text)]
    if table.others is None:
        model, similarity = analyser_of(None), Levenshtein.normalized_similarity
        fitting = [
            (reading, text)
            for reading, text in fitting
            if similarity(kana.fold(reading), derive_pair(model, text).reading) >= _ALIKE
        ]
    return bool(fitting) and 2 * len(fitting) >= len(rows)


def sentences(paths: Iterable[Path], encoding: str | None = None) -> Iterator[str]:
    for path in find_files(paths):
        yield from file_sentences(path, encoding)
