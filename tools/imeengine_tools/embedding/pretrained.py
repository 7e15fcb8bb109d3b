"""Reads the word vectors of a spaCy pipeline's package, without spaCy."""

import io
import struct
import tarfile
import zipfile
from pathlib import Path
from typing import NamedTuple

import msgpack
import numpy as np

from imeengine.errors import InputError
from imeengine_tools.numpy_helpers import Array

_ROWS, _VECTORS = "vocab/key2row", "vocab/vectors"
_MULTIPLIER, _SHIFT, _SEED, _MASK = 0xC6A4A7935BD1E995, 47, 1, 2**64 - 1


def spacy_key(word: str) -> int:
    """Return the number by which spaCy knows a word: MurmurHash64A, for which Python has no small library."""
    data = word.encode()
    whole = len(data) - len(data) % 8
    key = _SEED ^ len(data) * _MULTIPLIER & _MASK
    for (block,) in struct.iter_unpack("<Q", data[:whole]):
        block = block * _MULTIPLIER & _MASK
        key = (key ^ (block ^ block >> _SHIFT) * _MULTIPLIER) * _MULTIPLIER & _MASK
    if data[whole:]:
        key = (key ^ int.from_bytes(data[whole:], "little")) * _MULTIPLIER & _MASK
    key = (key ^ key >> _SHIFT) * _MULTIPLIER & _MASK
    return key ^ key >> _SHIFT


class Pretrained(NamedTuple):
    rows: dict[int, int]
    """By `spacy_key`. Several words may share a row."""
    vectors: Array


def _member(package: Path, ending: str) -> bytes:
    if zipfile.is_zipfile(package):
        with zipfile.ZipFile(package) as wheel:
            found = [wheel.read(name) for name in wheel.namelist() if name.endswith(ending)]
    else:
        with tarfile.open(package) as archive:
            files = (archive.extractfile(member) for member in archive if member.name.endswith(ending))
            found = [file.read() for file in files if file]
    if not found:
        raise ValueError(f"it has no {ending}")
    return found[0]


def read_pretrained(package: Path) -> Pretrained:
    """`package` is a wheel or a source archive."""
    try:
        rows = dict(msgpack.unpackb(_member(package, _ROWS), strict_map_key=False))
        vectors = np.load(io.BytesIO(_member(package, _VECTORS)))
        if not rows or vectors.ndim != 2 or max(rows.values()) >= len(vectors):
            raise ValueError("its table is empty or cut short")
    except (ValueError, TypeError, EOFError, tarfile.TarError, zipfile.BadZipFile) as error:
        cause = str(error).partition("\n")[0].rstrip(":")
        raise InputError(
            f"{package}: not the package of a spaCy pipeline with word vectors ({cause})"
        ) from error
    return Pretrained(rows, vectors)
