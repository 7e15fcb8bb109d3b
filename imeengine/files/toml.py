"""TOML files that people write by hand."""

import tomllib
from pathlib import Path
from typing import Any

from imeengine import limits


def read_toml(path: Path) -> dict[str, Any]:
    """Raise OSError, or ValueError with a message that lacks only the path."""
    with path.open("rb") as stream:
        data = stream.read(limits.SETTINGS_BYTES + 1)
    if len(data) > limits.SETTINGS_BYTES:
        raise ValueError(f"is over the limit of {limits.SETTINGS_BYTES:,} bytes")
    try:
        return tomllib.loads(data.decode("utf-8-sig"))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(f"line {line} is in another encoding; save it as UTF-8") from error
    except RecursionError as error:
        raise ValueError("is nested too deeply") from error
