"""What an Engine was loaded from. That is all that its pickle holds, so sending one to a worker is cheap."""

import os
import threading
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from imeengine.engine.model import Model
from imeengine.engine.plugin_selection import PluginRequest
from imeengine.model_files.manifest import DEFAULT, ModelName
from imeengine.plugin_api import registry
from imeengine.plugin_api.bases import Plugin
from imeengine.plugin_api.requests import from_anywhere

_MOST_KEPT = 4
_unpickled: dict[bytes, Model] = {}
_lock = threading.Lock()


class Origin(NamedTuple):
    """Paths are absolute, since a worker may run in another folder."""

    identity: bytes
    folder: str | None
    requests: Sequence[PluginRequest]
    fast: bool
    beam: Mapping[str, float]
    registered: Mapping[str, type[Plugin]]
    """The plugins in use that the program itself has registered by name."""


def load(
    name: ModelName, requests: Iterable[PluginRequest], fast: bool, beam: Mapping[str, float]
) -> tuple[Model, Origin]:
    requests = list(requests)
    model = Model.load(name, requests, fast, beam)
    folder = None if name is None or name == DEFAULT else os.path.abspath(name)
    portable = [
        from_anywhere(os.fspath(each)) if isinstance(each, str | os.PathLike) else each for each in requests
    ]
    in_use = {type(loaded.plugin) for loaded in (*model.scoring, *model.sources)}
    return model, Origin(os.urandom(16), folder, portable, fast, beam, registry.registered_by_program(in_use))


def load_again(origin: Origin) -> Model:
    """A process opens each model once, however many tasks bring it."""
    with _lock:
        if origin.identity not in _unpickled:
            for name, plugin in origin.registered.items():
                registry.register(name)(plugin)
            if len(_unpickled) >= _MOST_KEPT:
                del _unpickled[next(iter(_unpickled))]
            _unpickled[origin.identity] = Model.load(origin.folder, origin.requests, origin.fast, origin.beam)
        return _unpickled[origin.identity]
