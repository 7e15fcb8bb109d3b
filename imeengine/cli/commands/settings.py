"""`settings`: show, check and change settings.toml."""

import json
import tomllib
from argparse import Namespace
from pathlib import Path
from typing import Any

import tomlkit

from imeengine.cli.streams import say
from imeengine.engine.engine import Engine
from imeengine.errors import InputError
from imeengine.files.atomic_write import write_text
from imeengine.frontends.settings import (
    KINDS,
    VERSION,
    Settings,
    parse_settings,
    problem_with,
    read_settings,
    settings_path,
    settings_text,
)
from imeengine.ime.keys.keymap import KEYMAP
from imeengine.ime.keys.presets import PRESETS
from imeengine.ime.options import CHOICES
from imeengine.text.aligned_tables import aligned

_HINTS = {key: " ".join(choices) for key, choices in CHOICES.items()}
_HINTS |= {"keymap": f"{' '.join(PRESETS)}, or a file", "romaji": "a file", "model": "default, or a folder"}


def _as_toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def show(arguments: Namespace) -> None:
    rows = [
        [f"{key} = {_as_toml(value)}", f"# {_HINTS[key]}" if key in _HINTS else ""]
        for key, value in read_settings()._asdict().items()
    ]
    say("\n".join([f"# {settings_path()}", *aligned(rows, left=2)]))


def check(arguments: Namespace) -> None:
    _try_out(read_settings())
    verdict = "no problems" if settings_path().exists() else "there is none; the defaults apply"
    say(f"{settings_path()}: {verdict}")


def set_value(arguments: Namespace) -> None:
    key, value = arguments.key, _value(arguments.key, arguments.value)
    if problem := problem_with(key, value):
        raise InputError(problem)
    _change(key, value)
    say(f"{key} = {_as_toml(value)}")


def unset(arguments: Namespace) -> None:
    _change(arguments.key, None)
    say(f"{arguments.key} is back at its default")


def _value(key: str, text: str) -> Any:
    """Text needs no quotes, and a list no brackets. A path is relative to where the command runs."""
    if KINDS.get(key) is str:
        is_path = key in ("model", "romaji", "keymap") and text not in ("", "default", *PRESETS)
        return str(Path(text).expanduser().absolute()) if is_path else text
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text.split() if KINDS.get(key) is list else text


def _change(key: str, value: Any) -> None:
    """Comments and other settings stay as they are, and nothing is written unless all of it works."""
    path = settings_path()
    try:
        document = tomlkit.parse(settings_text(path) or f"format = {VERSION}\n")
    except ValueError as error:
        raise InputError(f"{path}: {error}") from error
    if value is not None:
        document[key] = value
    elif document.pop(key, None) is None and key not in KINDS:
        raise InputError(problem_with(key, None))
    _try_out(parse_settings(text := tomlkit.dumps(document), path))
    path.parent.mkdir(0o700, parents=True, exist_ok=True)
    write_text(path, text)


def _try_out(settings: Settings) -> None:
    settings.options(KEYMAP)
    Engine.load(settings.model, plugins=settings.plugins, fast=settings.fast)
