"""Works out which plugins to run, from a model's own and those that a caller asks for."""

import os
from collections.abc import Iterable

from imeengine.errors import InputError
from imeengine.model_files.manifest import Manifest, PluginSpec
from imeengine.plugin_api import registry
from imeengine.plugin_api.bases import ANY_KIND, CompiledScorer, Loaded, Plugin, kind_of

PluginRequest = str | os.PathLike[str] | Plugin | tuple[Plugin, float]
_IN_EVERY_MODEL = ("spelt-numbers",)


def _is_for_fast(spec: PluginSpec) -> bool:
    plugin = registry.find(spec.name)
    return spec.when_fast and not (issubclass(plugin, CompiledScorer) and plugin.needs_second_pass)


def choose_plugins(
    manifest: Manifest, requests: Iterable[PluginRequest], fast: bool
) -> tuple[list[PluginSpec], list[Loaded]]:
    """Return the plugins to make, with weight 0 if switched off, and those that were given ready made."""

    def plain(name: str) -> PluginSpec:
        return PluginSpec(name, name, 1.0, {}, manifest.folder)

    specs = {spec.id: spec for spec in (*map(plain, _IN_EVERY_MODEL), *manifest.plugins)}
    given = []
    asked_for = set()
    for request in requests:
        if not isinstance(request, str | os.PathLike):
            plugin, weight = request if isinstance(request, tuple) else (request, 1.0)
            if not kind_of(type(plugin)):
                raise InputError(f"{plugin!r} is not an instance of {ANY_KIND}")
            given.append(Loaded(type(plugin).__name__, plugin, weight))
            continue
        for name, asked in registry.parse_request(os.fspath(request)):
            for spec in [spec for spec in specs.values() if name in (spec.id, spec.name)] or [plain(name)]:
                specs[spec.id] = spec if asked is None else spec._replace(weight=asked)
                asked_for.add(spec.id)

    def is_too_slow(spec: PluginSpec) -> bool:
        return fast and bool(spec.weight) and spec.id not in asked_for and not _is_for_fast(spec)

    return [spec for spec in specs.values() if not is_too_slow(spec)], given
