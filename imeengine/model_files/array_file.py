"""The one binary format: named, memory-mapped arrays with a version and a checksum.

Layout, little-endian: magic (8 bytes), format version (u32), header length (u32), XXH3-64 of all that
follows (u64), a msgpack header, then the arrays, each aligned to a cache line.
"""

import mmap
import struct
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import msgpack
import xxhash

from imeengine.errors import ModelError
from imeengine.files.atomic_write import replacing

VERSION = 2
_MAGIC = b"IMEARRAY"
_PREAMBLE = struct.Struct("<8sIIQ")
_ALIGNMENT = 64


def _padding(size: int) -> int:
    return -size % _ALIGNMENT


def write_arrays(path: Path, kind: str, meta: Mapping[str, Any], arrays: Mapping[str, Any]) -> None:
    """Write contiguous buffers, such as bytes or numpy arrays. `meta` holds any plain data."""
    blocks: list[bytes | memoryview] = []
    places = {}
    offset = 0
    for name, array in arrays.items():
        view = memoryview(array)
        places[name] = (offset, view.nbytes)
        blocks += [view.cast("B") if view.nbytes else b"", bytes(_padding(view.nbytes))]
        offset += view.nbytes + _padding(view.nbytes)
    header = msgpack.packb({"kind": kind, "meta": meta, "arrays": places})
    blocks[:0] = [header, bytes(_padding(_PREAMBLE.size + len(header)))]
    checksum = xxhash.xxh3_64()
    for block in blocks:
        checksum.update(block)
    with replacing(path) as stream:
        stream.write(_PREAMBLE.pack(_MAGIC, VERSION, len(header), checksum.intdigest()))
        stream.writelines(blocks)


@contextmanager
def reporting_damage(path: Path) -> Iterator[None]:
    """Turn whatever goes wrong while interpreting a file's contents into an error that names it."""
    try:
        yield
    except (ValueError, TypeError, LookupError, ArithmeticError, AttributeError, RuntimeError) as error:
        raise ModelError(f"{path}: damaged ({error}); reinstall or rebuild the model") from error


class ArrayFile:
    """An array file, opened read-only. Its checksum is verified on opening."""

    def __init__(self, path: Path, kind: str) -> None:
        self.path = path
        try:
            with path.open("rb") as stream, reporting_damage(path):
                self._mapping = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
                data = memoryview(self._mapping)
        except OSError as error:
            raise ModelError(f"{path}: {error.strerror}") from error
        if len(data) < _PREAMBLE.size or data[: len(_MAGIC)] != _MAGIC:
            raise ModelError(f"{path}: not an imeengine array file, or cut short")
        _, version, header_size, checksum = _PREAMBLE.unpack_from(data)
        if version > VERSION:
            raise ModelError(f"{path}: format version {version} is newer than {VERSION}; upgrade imeengine")
        with reporting_damage(path):
            if version < 1 or xxhash.xxh3_64_intdigest(data[_PREAMBLE.size :]) != checksum:
                raise ValueError("wrong checksum: cut short or altered")
            end = _PREAMBLE.size + header_size
            header = msgpack.unpackb(data[_PREAMBLE.size : end])
            if header["kind"] != kind:
                raise ModelError(f"{path}: holds {header['kind']!r} data where {kind!r} is needed")
            self.meta: dict[str, Any] = dict(header["meta"])
            self._places: dict[str, tuple[int, int]] = dict(header["arrays"])
        self._body = data[end + _padding(end) :]

    def __contains__(self, name: str) -> bool:
        return name in self._places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def array(self, name: str, typecode: Any = "B") -> memoryview:
        """Return an array without copying it. `typecode` is as in the struct module."""
        offset, size = self._places[name]
        if offset < 0 or size < 0 or offset % _ALIGNMENT or offset + size > len(self._body):
            raise ValueError(f"array {name!r} lies outside the file")
        view: memoryview = self._body[offset : offset + size].cast(typecode)
        return view

    def set_aside(self, *names: str) -> None:
        """Stop holding arrays in memory, as the checksum has read them all. They can still be used."""
        for offset, size in (self._places[name] for name in names if name in self):
            start = len(self._mapping) - len(self._body) + offset
            if hasattr(mmap, "MADV_DONTNEED") and 0 <= start < start + size <= len(self._mapping):
                self._mapping.madvise(mmap.MADV_DONTNEED, start - start % mmap.PAGESIZE, size)
