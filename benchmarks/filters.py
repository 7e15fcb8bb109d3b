"""Runs converters as filters, each in a fresh process."""

import json
import subprocess
import sys
from collections.abc import Iterable, Sequence

OWN = [sys.executable, "-m", "benchmarks.own"]


def filtered(command: Sequence[str], readings: Iterable[str]) -> tuple[list[str], dict[str, float]]:
    """Return a line for each reading, and the timings that the filter reports."""
    given = "".join(reading + "\n" for reading in readings).encode()
    done = subprocess.run(command, input=given, capture_output=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr.decode()}")
    return done.stdout.decode().split("\n")[:-1], json.loads(done.stderr.splitlines()[-1])
