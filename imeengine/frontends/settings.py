"""`settings.toml`, which all the front ends share."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs

from imeengine import limits
from imeengine.errors import InputError
from imeengine.files.reader import read_all_lines
from imeengine.ime.keys.keymap import Keymap
from imeengine.ime.keys.presets import PRESETS
from imeengine.ime.options import AUTO, CHOICES, HALF, Options, with_files, wrong_choice
from imeengine.model_files.manifest import DEFAULT
from imeengine.plugin_api.requests import from_anywhere

VERSION = 1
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
    never_suggest: tuple[str, ...] = ()
    punctuation: str = AUTO
    digit_width: str = AUTO
    letter_width: str = AUTO
    sign_width: str = AUTO
    space_width: str = AUTO
    keypad: str = HALF
    input: str = "romaji"
    language: str = AUTO

    def options(self, standard_keys: Keymap) -> Options:
        """Read the files that they name."""
        plain = ("live", "learn", "history", "suggest", "never_suggest", *CHOICES)
        options = Options(keymap=standard_keys, **{key: getattr(self, key) for key in plain})
        return with_files(options, self.romaji, self.keymap)


KINDS: dict[str, type] = {"format": int}
KINDS |= {key: list if value == () else type(value) for key, value in Settings()._asdict().items()}


def settings_path() -> Path:
    folder = os.environ.get("IMEENGINE_HOME") or platformdirs.user_config_path("imeengine", appauthor=False)
    return Path(folder).expanduser() / "settings.toml"


def settings_text(path: Path) -> str:
    try:
        lines = read_all_lines(path, most=limits.SETTINGS_BYTES) if os.path.exists(path) else []
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    return "".join(f"{line}\n" for line in lines)


def read_settings(path: Path | None = None) -> Settings:
    """Return the defaults if there is no file."""
    path = path or settings_path()
    return parse_settings(settings_text(path), path)


def parse_settings(text: str, path: Path) -> Settings:
    """Paths in the text are relative to the folder of `path`."""
    try:
        table = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from error
    for key, value in table.items():
        if problem := problem_with(key, value):
            starts = re.compile(rf"[\s\[\"']*{re.escape(key)}\b").match
            number = next((f":{at}" for at, line in enumerate(text.split("\n"), 1) if starts(line)), "")
            raise InputError(f"{path}{number}: {problem}")
    table.pop("format", None)
    for key, default in (("model", DEFAULT), ("romaji", ""), ("keymap", "")):
        if table.get(key, default) != default:
            located = path.parent / os.path.expanduser(table[key])
            is_preset = key == "keymap" and table[key] in PRESETS and not located.is_file()
            table[key] = table[key] if is_preset else str(located)
    table["plugins"] = tuple(from_anywhere(name, path.parent) for name in table.get("plugins", ()))
    table["never_suggest"] = tuple(table.get("never_suggest", ()))
    return Settings(**table)


def problem_with(key: str, value: Any) -> str:
    if key not in KINDS:
        return f"there is no setting {key!r}; the known ones are {', '.join(KINDS)}"
    kind: Any = KINDS[key]
    if type(value) is not kind or (kind is list and not all(type(name) is str for name in value)):
        return f"{key} must be {_EXAMPLES[kind]}"
    if key == "format" and value > VERSION:
        return f"format version {value} is newer than {VERSION}; upgrade imeengine"
    return wrong_choice(key, value)
