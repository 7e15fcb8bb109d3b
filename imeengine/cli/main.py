"""The entry point of `imeengine`."""

from collections.abc import Sequence

from imeengine.cli.arguments import make_parser
from imeengine.cli.dispatch import run


def main(argv: Sequence[str] | None = None) -> int:
    return run(make_parser(), argv)
