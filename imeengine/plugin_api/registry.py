"""Finds plugins: by decorator, by entry point, or in a Python file."""

import sys
from collections.abc import Callable, Container
from functools import cache
from importlib import metadata, util
from pathlib import Path
from typing import TypeVar

from imeengine.errors import ImeError, PluginError
from imeengine.lexicon.lexicon import Lexicon
from imeengine.model_files.manifest import PluginSpec
from imeengine.plugin_api.bases import ANY_KIND, Plugin, Setup, kind_of
from imeengine.plugin_api.loaded import Loaded

GROUP = "imeengine.plugins"
_FILE_MODULE = "imeengine_plugin_"
_registered: dict[str, type[Plugin]] = {}
PluginType = TypeVar("PluginType", bound=type[Plugin])


def _checked(name: str, plugin: object) -> type[Plugin]:
    if not (isinstance(plugin, type) and kind_of(plugin)):
        raise PluginError(f"plugin {name!r} must be a subclass of {ANY_KIND}")
    return plugin


def register(name: str) -> Callable[[PluginType], PluginType]:
    """Make a plugin's class known under `name`."""
    if not isinstance(name, str):
        raise PluginError('register needs a name, as in @register("my-scorer")')

    def decorate(plugin: PluginType) -> PluginType:
        _registered[name] = _checked(name, plugin)
        return plugin

    return decorate


def registered_by_program(plugins: Container[type[Plugin]]) -> dict[str, type[Plugin]]:
    """Return those of the plugins that `register` was given, other than in a file that `run_file` ran."""
    return {
        name: plugin
        for name, plugin in _registered.items()
        if plugin in plugins and not plugin.__module__.startswith(_FILE_MODULE)
    }


@cache
def _entry_points() -> dict[str, metadata.EntryPoint]:
    return {point.name: point for point in metadata.entry_points(group=GROUP)}


def names() -> list[str]:
    return sorted({*_registered, *_entry_points()})


def find(name: str) -> type[Plugin]:
    if name in _registered:
        return _registered[name]
    if name not in _entry_points():
        _entry_points.cache_clear()  # it may have been installed since
    if name not in _entry_points():
        raise PluginError(
            f"no plugin is named {name!r}; if it is in a file, give that with --plugin. "
            f"The known ones are {', '.join(names())}"
        )
    try:
        plugin = _entry_points()[name].load()
    except Exception as error:
        raise PluginError(f"plugin {name!r} failed to load: {type(error).__name__}: {error}") from error
    return _checked(name, plugin)


def run_file(path: Path) -> list[str]:
    """Run a plugin file, and return the names that it registers."""
    if not path.is_file():
        raise PluginError(f"plugin file {path} does not exist")
    before = dict(_registered)
    spec = util.spec_from_file_location(_FILE_MODULE + path.stem, path)
    assert spec is not None and spec.loader is not None
    sys.modules[spec.name] = module = util.module_from_spec(spec)
    try:
        # Compiled here, so that no __pycache__ appears beside the user's file.
        exec(compile(path.read_bytes(), path, "exec"), module.__dict__)
    except (Exception, SystemExit) as error:
        import traceback

        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
        ]
        place = f"{path}:{lines[-1]}" if lines else path
        raise PluginError(f"plugin file {place} failed to load: {type(error).__name__}: {error}") from error
    added = [name for name, plugin in _registered.items() if before.get(name) is not plugin]
    if not added:
        raise PluginError(f'plugin file {path} registers nothing; put @register("a-name") above its class')
    return added


def create(spec: PluginSpec, lexicon: Lexicon) -> Loaded:
    plugin = find(spec.name)
    setup = Setup(
        spec.options, lexicon, lambda: [create(part, lexicon) for part in spec.components], spec.folder
    )
    try:
        return Loaded(spec.id, plugin.from_setup(setup), spec.weight)
    except ImeError:
        raise
    except Exception as error:
        raise PluginError(f"plugin {spec.name!r} failed to start: {type(error).__name__}: {error}") from error
