"""Requests and answers on standard input and output, with nothing else mixed in."""

import os
import sys
from collections.abc import Callable, Iterator

from imeengine import limits


def request_lines() -> Iterator[bytes | None]:
    """Yield None for a line that is over the limit, and read on after its end."""
    stream = sys.stdin.buffer
    while line := stream.readline(limits.REQUEST_BYTES + 1):
        is_too_long = len(line) > limits.REQUEST_BYTES
        while is_too_long and line and not line.endswith(b"\n"):
            line = stream.readline(limits.REQUEST_BYTES)
        if is_too_long or line.strip():
            yield None if is_too_long else line


def answering(silences_errors: bool = False) -> Callable[[str], None]:
    """Take standard output for the answers. What a plugin prints then goes to standard error."""
    answers = os.fdopen(os.dup(1), "wb")
    if silences_errors:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    os.dup2(2, 1)

    def answer(line: str) -> None:
        answers.write(line.encode(errors="replace") + b"\n")
        answers.flush()

    return answer
