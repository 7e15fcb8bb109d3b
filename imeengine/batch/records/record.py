"""What the kinds of file have in common."""

from collections.abc import Callable
from typing import NamedTuple


class Converted(NamedTuple):
    text: str
    confidence: float | None = None


class Record(NamedTuple):
    line: int
    saved: str
    """As the file has it, with its line end. A plain line has none, and nothing is `rewritten` around it."""
    value: str | None = None
    """What is to be converted, if anything is."""
    rewritten: Callable[[Converted], str] | None = None
    """Gives what takes the place of `saved`. A header has this without a value."""
    fault: str = ""


class Target(NamedTuple):
    """Which value is converted, and where the result goes."""

    name: str
    into: str | None = None
    has_confidence: bool = False

    @property
    def confidence_name(self) -> str:
        return f"{self.into}_confidence" if self.into else "confidence"


def without_ending(line: str) -> tuple[str, str]:
    body = line.rstrip("\r\n")
    return body, line[len(body) :]
