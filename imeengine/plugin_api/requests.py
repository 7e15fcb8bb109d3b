"""Reads what `--plugin` takes: NAME, FILE or FILE:NAME, then perhaps =WEIGHT, then any ,KEY=VALUE."""

import math
import os
import re
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from imeengine.errors import PluginError
from imeengine.plugin_api import registry

_FILE = re.compile(r"(?P<file>.*\.py)(?::(?P<name>[^=,/]+))?(?:=(?P<weight>[^=,]*))?", re.DOTALL)
_BEFORE_AN_OPTION = re.compile(r",(?=[A-Za-z_]\w*=)")


class Request(NamedTuple):
    """For one plugin."""

    name: str
    """Its name, or the id of one of the model's."""
    weight: float | None
    options: dict[str, Any]


def file_of(request: str) -> str | None:
    """Return the Python file that a request names, if it names one."""
    match = _FILE.fullmatch(_split(request)[0])
    return match["file"] if match else None


def from_anywhere(request: str, folder: Path = Path()) -> str:
    """Return a request with absolute paths, in place of those that are relative to `folder`."""
    target, *listed = _split(request)

    def located(name: str) -> str:
        return str(folder.absolute() / os.path.expanduser(name))

    options = [f"file={located(each[5:])}" if each.startswith("file=") else each for each in listed]
    return ",".join([located(target) if _FILE.fullmatch(target) else target, *options])


def parse_request(request: str) -> list[Request]:
    """A file is run, and stands for all the plugins that it registers unless one is named."""
    target, *listed = _split(request)
    if match := _FILE.fullmatch(target):
        names, number = registry.run_file(Path(match["file"])), match["weight"]
        if match["name"] and match["name"] not in names:
            raise PluginError(
                f"{match['file']} registers no plugin {match['name']!r}, only {', '.join(names)}"
            )
        names = [match["name"]] if match["name"] else names
        if listed and len(names) > 1:
            raise PluginError(
                f"{match['file']} registers several plugins; say whose options these are, "
                f"as in {match['file']}:{names[0]},{listed[0]}"
            )
    else:
        name, equals, number = target.rpartition("=")
        names, number = ([name], number) if equals else ([target], None)
    options = dict(map(parse_option, listed))
    return [Request(name, None if number is None else _weight(name, number), options) for name in names]


def _split(request: str) -> list[str]:
    """Part the options from the rest. The name of a file that exists may hold what looks like one."""
    whole = _FILE.fullmatch(request)
    is_one_file = whole and "," in whole["file"] and Path(whole["file"]).is_file()
    return [request] if is_one_file else _BEFORE_AN_OPTION.split(request)


def _weight(name: str, number: str) -> float:
    try:
        weight = float(number)
    except ValueError:
        weight = math.nan
    if not math.isfinite(weight):
        raise PluginError(f"the weight of plugin {name!r} must be a finite number, not {number!r}")
    return weight


def parse_option(text: str) -> tuple[str, Any]:
    """A value is read as in model.toml, except that text needs no quotes."""
    key, _, value = text.partition("=")
    if key == "file":
        return key, Path(value).expanduser().absolute()
    try:
        return key, tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        return key, value
