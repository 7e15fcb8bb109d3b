"""Writes model folders, so that an old model stays whole until the new one is complete."""

import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

import tomli_w
import xxhash

from imeengine.errors import ImeError, InputError
from imeengine.files.atomic_write import OWNER_ONLY, write_text
from imeengine.lexicon.word_list import ListedWord
from imeengine.model_files import manifest
from imeengine.model_files.manifest import DEFAULT, FILE_NAME, ModelName

Table = dict[str, Any]
# The ids under which every model keeps its class bigram, word model, context scorer and network.
CLASSES, WORDS, CONTEXT, RECURRENT = "classes", "words", "context-vectors", "recurrent"


@dataclass(frozen=True)
class Amended(os.PathLike[str]):
    """A model changed by `--plugin`. Its folder is temporary, so a model built on it copies the changes."""

    folder: Path
    original: ModelName
    plugins: list[Table]

    def __fspath__(self) -> str:
        return str(self.folder)

    def __str__(self) -> str:
        return str(self.original or DEFAULT)


def _original(model: ModelName) -> ModelName:
    return model.original if isinstance(model, Amended) else model


def write_manifest(folder: Path, table: Table) -> None:
    plugins = "".join(f"\n[[plugin]]\n{_plugin_text(plugin)}" for plugin in table.get("plugin", []))
    rest = {"format": manifest.VERSION} | {key: value for key, value in table.items() if key != "plugin"}
    write_text(folder / FILE_NAME, tomli_w.dumps(rest) + plugins)


def _plugin_text(plugin: Table) -> str:
    """Nested tables need the plugin's own name before theirs."""
    return tomli_w.dumps({"plugin": plugin}).removeprefix("[plugin]\n")


def with_word_model(plugin: Table) -> Table:
    """Return the table of a model that keeps its base's lexicon and class bigram, and has this word model."""
    return {"inherit": [CLASSES], "plugin": [{"id": WORDS, "weight": 1.0} | plugin]}


def new_id(base: manifest.Manifest, stem: str) -> str:
    """Return an id for a plugin that is added to those of a model."""
    taken = {spec.id for spec in base.plugins}
    return next(name for number in count(1) if (name := f"{stem}-{number}") not in taken)


def free_id(base: manifest.Manifest, name: str) -> str:
    """As `new_id`, but the name itself if no plugin has that id."""
    return new_id(base, name) if any(spec.id == name for spec in base.plugins) else name


def write_word_list(path: Path, words: Sequence[ListedWord]) -> None:
    write_text(path, "".join("\t".join(map(str, word)) + "\n" for word in words))


def reference(base: ModelName, folder: Path) -> str:
    """Return what a model in `folder` writes as `extends`."""
    if base is None or base == DEFAULT:
        return DEFAULT
    path = os.path.relpath(manifest.locate(base).resolve(), folder.resolve())
    return f"./{path}" if path == DEFAULT else path


def _tables(table: Table) -> Iterator[Table]:
    yield table
    for child in (*table.get("plugin", []), *table.get("components", [])):
        yield from _tables(child)


def _files(table: Table) -> Iterator[tuple[Table, str]]:
    return ((part, key) for part in _tables(table) for key in ("lexicon", "words", "file") if key in part)


class Draft:
    """A model being written. It is a working model itself, so that trainers can try it out."""

    def __init__(self, folder: Path, base: ModelName) -> None:
        self.folder = folder
        self.base = base

    def describe(self, table: Table) -> None:
        """Write `model.toml`. A table with no lexicon of its own extends the base."""
        if "lexicon" not in table:
            table = {"extends": reference(_original(self.base), self.folder)} | table
            if isinstance(self.base, Amended):
                table["plugin"] = self._merged(self.base.plugins, table.get("plugin", []))
        write_manifest(self.folder, table)

    def _merged(self, amendments: list[Table], plugins: list[Table]) -> list[Table]:
        """A table with a name replaces an amendment of its id, and one without changes it further."""
        merged = {plugin["id"]: dict(plugin) for plugin in amendments}
        for number, plugin in enumerate(merged.values()):
            if "file" in plugin:
                source = Path(plugin["file"])
                plugin["file"] = Path(
                    shutil.copyfile(source, self.folder / f"given{number}{source.suffix}")
                ).name
        for plugin in plugins:
            plugin_id = plugin.get("id") or plugin["name"]
            merged[plugin_id] = plugin if "name" in plugin else merged.get(plugin_id, {}) | plugin
        return list(merged.values())


@contextmanager
def new_model(destination: Path, base: ModelName = None, private: bool = True) -> Iterator[Draft]:
    """Give a draft, which becomes `destination` if the block ends well.

    Data files are named by their contents and `model.toml` is replaced last, in one step. So at any
    moment the folder holds a whole model, and files that are not the model's are never touched.
    A model holds words and phrases of the text that it was trained on, so by default it is its owner's alone.
    """
    original = _original(base)
    _check_destination(destination, original)
    parent = destination.resolve().parent
    parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".imeengine-", dir=parent) as name:
        draft = Draft(Path(name), base)
        yield draft
        table = manifest.read_table(draft.folder)
        if "extends" in table:
            table["extends"] = reference(original, destination)
            table["base"] = manifest.read_manifest(original).fingerprint()
        old: set[str] = set()
        with suppress(ImeError):
            old = {part[key] for part, key in _files(manifest.read_table(destination))}
        destination.mkdir(0o700 if private else 0o777, exist_ok=True)
        for part, key in _files(table):
            file = draft.folder / part[key]
            part[key] = f"{file.stem}-{xxhash.xxh3_64_hexdigest(file.read_bytes())[:8]}{file.suffix}"
            if private:
                file.chmod(OWNER_ONLY)
            shutil.move(file, destination / part[key])
        write_manifest(destination, table)
        if private:
            (destination / FILE_NAME).chmod(OWNER_ONLY)
        for stale in old - {part[key] for part, key in _files(table)}:
            if (destination / stale).match("*-????????.*") and Path(stale).name == stale:
                (destination / stale).unlink(missing_ok=True)


def _check_destination(destination: Path, base: ModelName) -> None:
    if destination.exists() and not destination.is_dir():
        raise InputError(f"{destination}: is a file; -o names the folder of the new model")
    if base is not None:
        needed = manifest.read_manifest(base)
        if destination.resolve() in (folder.resolve() for folder in (needed.folder, *needed.ancestors)):
            raise InputError(f"{destination}: the new model builds on this one; write it to another folder")
