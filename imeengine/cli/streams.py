"""What the commands say, on standard output and error."""

import sys
from contextlib import suppress

from imeengine.text.escaping import visible


def _readable(text: str) -> str:
    """Restore the UTF-8 file names that a C locale could not decode."""
    try:
        return text.encode(errors="surrogateescape").decode()
    except UnicodeError:
        return text


def say(text: str = "") -> None:
    print(visible(text, keep="\n\t"))


def warn(text: str) -> None:
    with suppress(OSError):
        print(visible(_readable(text), keep="\n"), file=sys.stderr)
