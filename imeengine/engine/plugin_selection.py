"""Works out which plugins to run, from a model's own and those that a caller asks for."""

import os
from collections.abc import Collection, Iterable
from itertools import count
from pathlib import Path

from imeengine.engine import default_sources
from imeengine.errors import InputError
from imeengine.model_files.manifest import Manifest, PluginSpec
from imeengine.plugin_api import registry
from imeengine.plugin_api.bases import ANY_KIND, Plugin, kind_of
from imeengine.plugin_api.compiled_scorer import CompiledLatticeScorer, CompiledScorer
from imeengine.plugin_api.loaded import Loaded
from imeengine.plugin_api.requests import Request, parse_request

PluginRequest = str | os.PathLike[str] | Plugin | tuple[Plugin, float]
BONUS = "bonus"
"""The id under which the bonuses of placed words are reported beside the plugins' scores."""


def _is_for_fast(spec: PluginSpec) -> bool:
    plugin = registry.find(spec.name)
    return spec.when_fast and not (
        issubclass(plugin, CompiledScorer | CompiledLatticeScorer) and plugin.needs_second_pass
    )


def _is_component(name: str, specs: Iterable[PluginSpec]) -> bool:
    return any(part.name == name or _is_component(name, [part]) for spec in specs for part in spec.components)


def requested(request: Request, specs: Collection[PluginSpec], folder: Path) -> list[PluginSpec]:
    """Return the plugins that a request changes, or else the one that it adds."""
    name, weight, options = request
    found = [spec for spec in specs if name in (spec.id, spec.name)]
    if not (found or options or weight is not None) and _is_component(name, specs):
        return []  # its file only supplies a part of a mixture
    return [
        spec._replace(weight=spec.weight if weight is None else weight, options=spec.options | options)
        for spec in found or [PluginSpec(name, name, 1.0, {}, folder)]
    ]


def choose_plugins(
    manifest: Manifest, requests: Iterable[PluginRequest], fast: bool
) -> tuple[list[PluginSpec], list[Loaded]]:
    """Return the plugins to make, with weight 0 if switched off, and those that were given ready made."""
    sources = [PluginSpec(name, name, 1.0, {}, manifest.folder) for name in default_sources.EVERYWHERE]
    specs = {spec.id: spec for spec in (*sources, *manifest.plugins)}
    if fast:
        specs |= {
            spec.id: spec._replace(weight=spec.fast_weight) for spec in specs.values() if spec.fast_weight
        }
    given = []
    asked_for = set()
    for request in requests:
        if not isinstance(request, str | os.PathLike):
            plugin, weight = request if isinstance(request, tuple) else (request, 1.0)
            if not kind_of(type(plugin)):
                raise InputError(f"{plugin!r} is not an instance of {ANY_KIND}")
            given.append((plugin, weight))
            continue
        for parsed in parse_request(os.fspath(request)):
            for spec in requested(parsed, specs.values(), manifest.folder):
                specs[spec.id] = spec
                asked_for.add(spec.id)

    def is_too_slow(spec: PluginSpec) -> bool:
        return fast and bool(spec.weight) and spec.id not in asked_for and not _is_for_fast(spec)

    # Scores are reported by id, so a second instance of a class needs another.
    taken, instances = {*specs, BONUS}, []
    for plugin, weight in given:
        name = type(plugin).__name__
        ids = (name if number == 1 else f"{name}-{number}" for number in count(1))
        instances.append(Loaded(next(each for each in ids if each not in taken), plugin, weight))
        taken.add(instances[-1].id)
    return [spec for spec in specs.values() if not is_too_slow(spec)], instances
