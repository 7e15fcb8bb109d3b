"""Reads `model.toml`, and resolves what a model takes from the model that it extends."""

import math
import os
from collections.abc import Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import xxhash

from imeengine.errors import ModelError
from imeengine.files.toml import read_toml
from imeengine.text.escaping import visible

VERSION = 2
FILE_NAME = "model.toml"
DEFAULT = "default"
_KEYS = {"format": int, "description": str, "extends": str, "inherit": list, "lexicon": str, "words": str}
_KEYS |= {"base": str, "plugin": list, "search": dict}
_WIDEST_MARGIN = 1e30  # as good as infinite, and safe to subtract from itself

ModelName = str | os.PathLike[str] | None


class Beam(NamedTuple):
    """How much of the search is kept at each position."""

    width: int = 8
    """Hypotheses."""
    margin: float = 12.0
    """Nats below the best hypothesis."""

    def changed(self, table: Mapping[str, Any]) -> "Beam":
        if table.keys() - set(self._fields):
            raise ValueError("[search] takes only `width` and `margin`")
        beam = self._replace(**table)
        if not (isinstance(beam.width, int) and 0 < beam.width < 2**31):
            raise ValueError(f"the beam's width must be a positive whole number, not {beam.width!r}")
        if not (isinstance(beam.margin, int | float) and beam.margin > 0):
            raise ValueError(f"the beam's margin must be a positive number, not {beam.margin!r}")
        return beam._replace(margin=min(beam.margin, _WIDEST_MARGIN))


class PluginSpec(NamedTuple):
    """One `[[plugin]]` table."""

    id: str
    name: str
    weight: float
    options: dict[str, Any]
    folder: Path
    components: tuple["PluginSpec", ...] = ()
    when_fast: bool = True
    fast_weight: float | None = None
    """Its weight under --fast, if that differs. Any new weight takes the place of both."""

    def identity(self) -> tuple[object, ...]:
        options = {
            key: value.name if isinstance(value, Path) else value for key, value in self.options.items()
        }
        return (
            self.id,
            self.name,
            self.weight,
            sorted(options.items()),
            [part.identity() for part in self.components],
        )


class Manifest(NamedTuple):
    folder: Path
    lexicon: Path
    word_lists: tuple[Path, ...]
    plugins: tuple[PluginSpec, ...]
    beam: Beam
    ancestors: tuple[Path, ...] = ()

    def fingerprint(self) -> str:
        """It changes with the model's scores, since the tools name files by their contents."""
        files = [path.name for path in (self.lexicon, *self.word_lists)]
        return xxhash.xxh3_64_hexdigest(repr((files, [spec.identity() for spec in self.plugins])).encode())


def locate(model: ModelName) -> Path:
    """Return the folder of a model given as a folder, as its `model.toml`, or as the default."""
    if model is None or model == DEFAULT:
        package = find_spec("imeengine_ja")
        if package is None or package.origin is None:
            raise ModelError("the default model (imeengine_ja) is missing; reinstall imeengine")
        return Path(package.origin).with_name("model")
    path = Path(model)
    return path.parent if path.name == FILE_NAME else path


def read_table(folder: Path) -> dict[str, Any]:
    """Return a model's `model.toml` as it is written, after checking its version and keys."""
    path = folder / FILE_NAME
    try:
        table = read_toml(path)
    except (FileNotFoundError, NotADirectoryError) as error:
        raise ModelError(f"{folder}: not a model, as there is no {FILE_NAME} in it") from error
    except (OSError, ValueError) as error:
        raise ModelError(f"{path}: {error}") from error
    version = table.get("format")
    if not isinstance(version, int) or version < 1:
        raise ModelError(f"{path}: needs a format version, such as `format = {VERSION}`")
    if version > VERSION:
        raise ModelError(f"{path}: format version {version} is newer than {VERSION}; upgrade imeengine")
    for key, value in table.items():
        if key not in _KEYS:
            raise ModelError(f"{path}: unknown key {key!r}; the keys are {', '.join(_KEYS)}")
        if not isinstance(value, _KEYS[key]) or (isinstance(value, str) and "\0" in value):
            raise ModelError(f"{path}: {key!r} must be of type {_KEYS[key].__name__}")
    return table


def read_manifest(model: ModelName, _children: tuple[Path, ...] = ()) -> Manifest:
    folder = locate(model)
    table = read_table(folder)
    try:
        if folder.resolve() in _children:
            raise ValueError("the model extends itself")
        if "extends" in table:
            parent = DEFAULT if table["extends"] == DEFAULT else folder / table["extends"]
            base = read_manifest(parent, (*_children, folder.resolve()))
            if _has_outlived(table, base):
                _warn_of_new_base(folder.resolve(), base.fingerprint())
            base = base._replace(ancestors=(base.folder, *base.ancestors))
        elif "lexicon" in table:
            base = Manifest(folder, folder, (), (), Beam())
        else:
            raise ValueError("needs `lexicon` or `extends`")
        return base._replace(
            folder=folder,
            lexicon=folder / table["lexicon"] if "lexicon" in table else base.lexicon,
            word_lists=base.word_lists + ((folder / table["words"],) if "words" in table else ()),
            plugins=_plugins(table, folder, {spec.id: spec for spec in base.plugins}),
            beam=base.beam.changed(table.get("search", {})),
        )
    except ValueError as error:
        raise ModelError(f"{folder / FILE_NAME}: {error}") from error


def _has_outlived(table: dict[str, Any], base: Manifest) -> bool:
    """Whether a model was made for another version of the one that it extends."""
    if "base" in table:
        return bool(table["base"] != base.fingerprint())
    # Format 1 recorded no base, and came with the first default model. Only what was fitted to it matters.
    plugins = [entry for entry in table.get("plugin", []) if isinstance(entry, dict)]
    is_fitted = any("name" not in entry or entry.keys() & {"file", "components"} for entry in plugins)
    return table["format"] == 1 and table["extends"] == DEFAULT and is_fitted


@cache
def _warn_of_new_base(folder: Path, fingerprint: str) -> None:
    """Once in a process. With no logging set up, Python prints it to standard error."""
    import logging

    logging.getLogger("imeengine").warning(
        "%s: its base model has changed since it was made, so its weights may no longer fit. Run the "
        'imeengine-train command that made it (such as `adapt`) again, or keep it by setting base = "%s"',
        visible(str(folder / FILE_NAME)),
        fingerprint,
    )


def _inherited(plugin_id: Any, inherited: dict[str, PluginSpec]) -> PluginSpec:
    if not isinstance(plugin_id, str) or plugin_id not in inherited:
        known = ", ".join(inherited) or "none"
        raise ValueError(
            f"a plugin needs a `name`, or the `id` of an inherited one ({known}), not {plugin_id!r}"
        )
    return inherited[plugin_id]


def _plugins(table: dict[str, Any], folder: Path, inherited: dict[str, PluginSpec]) -> tuple[PluginSpec, ...]:
    kept = [_inherited(plugin_id, inherited) for plugin_id in table.get("inherit", inherited)]
    own = [_spec(entry, folder, inherited) for entry in table.get("plugin", [])]
    if len({spec.id for spec in own}) < len(own):
        raise ValueError("two plugins have the same id; give each an `id` of its own")
    return tuple({spec.id: spec for spec in (*kept, *own)}.values())


def _spec(entry: Any, folder: Path, inherited: dict[str, PluginSpec]) -> PluginSpec:
    if not isinstance(entry, dict) or not isinstance(entry.get("components", []), list):
        raise ValueError("plugins and their components are tables, as in [[plugin]]")
    options = dict(entry)
    name = options.pop("name", None)
    plugin_id = options.pop("id", name)
    components = tuple(_spec(part, folder, inherited) for part in options.pop("components", []))
    if name is None:
        spec = _inherited(plugin_id, inherited)
    else:
        spec = PluginSpec(str(plugin_id), str(name), 1.0, {}, folder, components)
    fast_weight = options.pop("fast_weight", None if "weight" in options else spec.fast_weight)
    weight = options.pop("weight", spec.weight)
    if not all(isinstance(each, int | float) and math.isfinite(each) for each in (weight, fast_weight or 0)):
        raise ValueError(f"the weight of {spec.id!r} must be a finite number")
    when_fast = options.pop("when_fast", spec.when_fast)
    if not isinstance(when_fast, bool):
        raise ValueError(f"when_fast of {spec.id!r} must be true or false")
    if "file" in options:
        options["file"] = folder / str(options["file"])
    spec = spec._replace(weight=float(weight), options=spec.options | options)
    return spec._replace(when_fast=when_fast, fast_weight=fast_weight)
