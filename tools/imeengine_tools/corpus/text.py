"""Turns people's files into sentences: plain text, Markdown, or the text column of pair tables."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from imeengine.errors import InputError
from imeengine.text import kana
from imeengine.text.reader import STANDARD_INPUT, read_lines
from imeengine.text.tables import Pair, read_pairs

_COMPRESSED = (".gz", ".xz", ".bz2")
_MARKDOWN = (".md", ".markdown")
_TABLES = (".tsv", ".csv")
_IN_FOLDERS = ("", ".txt", ".text", ".rst", ".org", *_MARKDOWN, *_TABLES)
_SENTENCE_END = re.compile(r"(?<=[。！？])(?![。！？」』）)\]])")
_FENCE = re.compile(r"\s*(```|~~~)")
_BLOCK_MARKS = re.compile(r"^\s*(?:(?:#{1,6}|[-*+]|\d+[.)]|\[[ xX]\])\s+|>\s*)+")
_LINK = re.compile(r"!?\[([^\[\]]*)\]\([^()]*\)")
_INLINE_MARKS = re.compile(r"</?[a-zA-Z][^<>]*>|https?://[!-~]+|\*+|__|~~|`+")
_WIDE_ASCII = re.compile("[！-～\u3000]+")


def _suffix(path: Path) -> str:
    return (path.with_suffix("") if path.suffix in _COMPRESSED else path).suffix.lower()


def is_table(path: Path) -> bool:
    return _suffix(path) in _TABLES


def find_files(paths: Iterable[Path]) -> list[Path]:
    """Replace each folder by the text files below it, passing over hidden ones and models."""
    files = []
    for path in paths:
        if not path.is_dir():
            if not path.exists() and str(path) != STANDARD_INPUT:
                raise InputError(f"{path}: No such file or directory")
            files.append(path)
            continue
        found = [
            file
            for file in sorted(path.rglob("*"))
            if file.is_file()
            and _suffix(file) in _IN_FOLDERS
            and not any(part.startswith(".") for part in file.relative_to(path).parts)
            and not file.with_name("model.toml").exists()
        ]
        if not found:
            raise InputError(f"{path}: holds no text files ({', '.join(_IN_FOLDERS[1:])})")
        files += found
    return files


def _prose(lines: Iterable[str]) -> Iterator[str]:
    """Drop Markdown's code blocks and marks."""
    in_code = False
    for line in lines:
        if _FENCE.match(line):
            in_code = not in_code
        elif not in_code:
            text = _INLINE_MARKS.sub("", _LINK.sub(r"\1", _BLOCK_MARKS.sub("", line)))
            yield from text.split("|") if text.lstrip().startswith("|") else [text]


def clean(text: str) -> str:
    """Write a sentence in the one form in which models count it."""
    return _WIDE_ASCII.sub(lambda match: kana.narrow(match[0]), kana.compose(text)).strip()


def file_sentences(path: Path, encoding: str | None = None) -> Iterator[str]:
    """Yield the sentences of a file that hold any Japanese."""
    if is_table(path):
        yield from (pair.references[0] for pair in file_pairs(path, encoding))
        return
    lines = read_lines(str(path), encoding)
    for line in _prose(lines) if _suffix(path) in _MARKDOWN else lines:
        yield from filter(kana.has_japanese, map(clean, _SENTENCE_END.split(line)))


def file_pairs(path: Path, encoding: str | None = None) -> list[Pair]:
    return [
        Pair(kana.reading_key(pair.reading), tuple(map(clean, pair.references)))
        for pair in read_pairs(path, encoding)
    ]


def sentences(paths: Iterable[Path], encoding: str | None = None) -> Iterator[str]:
    for path in find_files(paths):
        yield from file_sentences(path, encoding)
