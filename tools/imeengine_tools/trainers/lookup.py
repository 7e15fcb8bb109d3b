"""Finds the trainer that `--kind` names, and calls it.

A trainer is a class with a class method `train(sentences, file, **options)`. Usually it is the plugin that
reads the file. Ours are classes apart, in the entry-point group below, so that converting needs none of the
training tools. A trainer may also have:

    check(**options)      raises an ImeError before any text is read
    plugin                the name of the plugin that reads its file, if that is not the kind's own name
    replaces_word_model   if true, it learns from all the text, and takes the place of the base's n-gram
"""

import inspect
import traceback
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

from imeengine.errors import ImeError, InputError, PluginError
from imeengine.plugin_api import registry
from imeengine.plugin_api.requests import Request, parse_request
from imeengine_tools.trainers.training_text import TrainingText

GROUP = "imeengine.trainers"


class Trained(NamedTuple):
    file: Path
    summary: str
    """What `train` returned, if that was text."""


class Kind(NamedTuple):
    request: Request
    """The plugin that is to read the file, with any weight and options that came with the kind's name."""
    trainer: Any

    @property
    def replaces_word_model(self) -> bool:
        return bool(getattr(self.trainer, "replaces_word_model", False))

    def check(self, options: dict[str, Any]) -> None:
        signature = inspect.signature(self.trainer.train)
        try:
            signature.bind("sentences", "file", **options)
        except TypeError as error:
            raise InputError(
                f"--kind {self.request.name}: cannot call train{signature}: {error}. "
                "It must be a class method that takes sentences and file, and then any options"
            ) from error
        if check := getattr(self.trainer, "check", None):
            check(**options)

    def train(self, text: TrainingText, file: Path, options: dict[str, Any]) -> Trained:
        try:
            returned = self.trainer.train(text, file, **options)
        except (ImeError, MemoryError):
            raise
        except Exception as error:
            raise PluginError(
                f"plugin {self.request.name!r} failed in train{self._place(error)}: "
                f"{type(error).__name__}: {error}"
            ) from error
        # numpy, for one, adds a suffix to the name that it is given.
        written = [path for path in (file, *file.parent.glob(f"{file.stem}.*")) if path.is_file()]
        if not written:
            raise PluginError(f"plugin {self.request.name!r}: train() must write one file, at the path given")
        return Trained(written[0], returned if isinstance(returned, str) else "")

    def _place(self, error: Exception) -> str:
        """Return the last line that ran in the file that has `train`."""
        frames = traceback.extract_tb(error.__traceback__)[1:]
        own = [frame for frame in frames if frame.filename == frames[0].filename]
        return f" at {own[-1].filename}:{own[-1].lineno}" if own else ""


def find_kind(text: str) -> Kind:
    """`text` is as `--plugin` takes it. Of a file's plugins, the one with a `train` method is meant."""
    points = {point.name: point for point in metadata.entry_points(group=GROUP)}
    requests = parse_request(text)
    kinds = []
    for request in requests:
        plugin = registry.find(request.name) if request.name in registry.names() else None
        if hasattr(plugin, "train"):
            kinds.append(Kind(request, plugin))
        elif request.name in points:
            trainer = points[request.name].load()
            kinds.append(Kind(request._replace(name=getattr(trainer, "plugin", request.name)), trainer))
    if not kinds:
        raise InputError(
            f"--kind {text}: needs a plugin with a class method train(sentences, file), given by its name "
            f"or its .py file, or one of {', '.join(sorted(points))}"
        )
    if len(kinds) > 1:
        raise InputError(
            f"--kind {text}: has several to train; pick one, as in {text}:{kinds[0].request.name}"
        )
    return kinds[0]
