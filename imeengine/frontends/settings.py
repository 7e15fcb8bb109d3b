"""`settings.toml`, which the terminal and IBus share."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs

from imeengine import limits
from imeengine.errors import InputError
from imeengine.model_files.manifest import DEFAULT
from imeengine.files.reader import read_all_lines

VERSION = 1
_KINDS = {"format": int, "model": str, "plugins": list, "fast": bool, "live": bool, "learn": bool}
_KINDS |= {"history": bool, "suggest": bool, "romaji": str, "keymap": str}
_EXAMPLES = {int: "a whole number", str: "text in quotes", list: 'a list such as ["a", "b=0.5"]'}
_EXAMPLES[bool] = "true or false"


class Settings(NamedTuple):
    model: str = DEFAULT
    plugins: tuple[str, ...] = ()
    fast: bool = False
    live: bool = True
    learn: bool = True
    history: bool = True
    suggest: bool = True
    romaji: str = ""
    keymap: str = ""


def settings_path() -> Path:
    folder = os.environ.get("IMEENGINE_HOME") or platformdirs.user_config_path("imeengine", appauthor=False)
    return Path(folder).expanduser() / "settings.toml"


def read_settings(path: Path | None = None) -> Settings:
    """Return the defaults if there is no file. Paths in it are relative to its folder."""
    path = path or settings_path()
    if not os.path.exists(path):
        return Settings()
    try:
        lines = read_all_lines(path, most=limits.SETTINGS_BYTES)
        table = tomllib.loads("\n".join(lines) + "\n")
    except (OSError, tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: {getattr(error, 'strerror', None) or error}") from error
    for key, value in table.items():
        if problem := _problem(key, value):
            starts = re.compile(rf"[\s\[\"']*{re.escape(key)}\b").match
            number = next((f":{at}" for at, line in enumerate(lines, 1) if starts(line)), "")
            raise InputError(f"{path}{number}: {problem}")
    table.pop("format", None)

    def located(name: str) -> str:
        return str(path.parent / os.path.expanduser(name))

    if table.get("model", DEFAULT) != DEFAULT:
        table["model"] = located(table["model"])
    table |= {key: located(table[key]) for key in ("romaji", "keymap") if table.get(key)}
    table["plugins"] = tuple(
        located(name) if re.search(r"\.py(=[^=]*)?\Z", name) else name for name in table.get("plugins", ())
    )
    return Settings(**table)


def _problem(key: str, value: Any) -> str:
    if key not in _KINDS:
        return f"there is no setting {key!r}; the known ones are {', '.join(_KINDS)}"
    kind: Any = _KINDS[key]
    if type(value) is not kind or (kind is list and not all(type(name) is str for name in value)):
        return f"{key} must be {_EXAMPLES[kind]}"
    if key == "format" and value > VERSION:
        return f"format version {value} is newer than {VERSION}; upgrade imeengine"
    return ""
