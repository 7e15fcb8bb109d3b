"""Applies `--plugin` to the model that a training command takes."""

import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from imeengine.engine.plugin_selection import requested
from imeengine.model_files.manifest import Manifest, read_manifest
from imeengine.plugin_api import registry
from imeengine.plugin_api.requests import Request, parse_request
from imeengine_tools.model_folder import Amended, Draft, Table


@contextmanager
def with_plugins(arguments: Namespace) -> Iterator[None]:
    """Run the plugins' files, and put the changed model in the place of the one that the arguments name."""
    requests = [request for text in arguments.plugin for request in parse_request(text)]
    arguments.plugin_names = [request.name for request in requests]
    # A file may only supply what another argument names: the kind to train, or a model to mix.
    others = [read_manifest(folder) for folder in getattr(arguments, "folders", ())]
    supplied = {getattr(arguments, "kind", ""), *(spec.name for other in others for spec in other.plugins)}
    requests = [request for request in requests if request.name not in supplied or request[1:] != (None, {})]
    key = "folder" if "folder" in arguments else "model"
    original = getattr(arguments, key)
    plugins = _amendments(read_manifest(original), requests)
    with tempfile.TemporaryDirectory() as name:
        if plugins:
            amended = Amended(Path(name), original, plugins)
            Draft(amended.folder, amended).describe({})
            setattr(arguments, key, amended)
        yield


def _amendments(manifest: Manifest, requests: list[Request]) -> list[Table]:
    """Return the [[plugin]] tables that make the requested changes."""
    specs = {spec.id: spec for spec in manifest.plugins}
    tables: dict[str, Table] = {}
    for request in requests:
        for spec in requested(request, specs.values(), manifest.folder):
            changes = request.options | ({} if request.weight is None else {"weight": request.weight})
            if spec.id not in specs:
                registry.find(spec.name)  # raises if there is none
                changes = {"name": spec.name, "weight": spec.weight} | changes
            if changes:
                tables[spec.id] = tables.get(spec.id, {"id": spec.id}) | changes
            specs[spec.id] = spec
    return list(tables.values())
