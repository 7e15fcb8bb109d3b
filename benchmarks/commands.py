"""Times and sizes whole commands: start-up, processes, many lines, and long lines."""

import re
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from itertools import cycle, islice
from pathlib import Path

import psutil

_CONVERT = [str(Path(sys.executable).with_name("imeengine")), "convert"]


def seconds(command: Sequence[str | Path]) -> float:
    began = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - began


def watched(command: Sequence[str | Path], interval: float = 0.02) -> tuple[float, float]:
    """Return seconds, and the most MB that a command and its children held at once."""
    began, peak = time.perf_counter(), 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            try:
                children = process.children(recursive=True)
                sizes = [part.memory_full_info().pss for part in (process, *children)] if children else []
                peak = max(peak, sum(sizes) or process.memory_info().rss)
            except psutil.NoSuchProcess:
                pass
            time.sleep(interval)
    if process.returncode:
        sys.exit(f"{command} failed")
    return time.perf_counter() - began, peak / 1e6


def _best(rounds: int, *commands: Sequence[str | Path]) -> list[float]:
    times = [[seconds(command) for command in commands] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def rows(readings: list[str], scratch: Path) -> Iterator[list[str]]:
    def file(lines: Sequence[str], count: int = 1) -> Path:
        (scratch / "input").write_text("\n".join(islice(cycle(lines), count)), encoding="utf-8")
        return scratch / "input"

    own, numpy = _best(15, [*_CONVERT, file(readings)], [sys.executable, "-c", "import numpy"])
    yield [
        "One sentence from a cold process",
        f"{1000 * own:.0f} ms",
        f"`import numpy`: {1000 * numpy:.0f} ms ({own / numpy:.2f}×)",
    ]
    path = file(readings, 50_000)
    one, two = _best(2, [*_CONVERT, path], [*_CONVERT, path, "--jobs", "2"])
    yield ["50,000 lines with `--jobs 2`", f"{two:.1f} s", f"one job: {one:.1f} s ({one / two:.2f}× as fast)"]
    short = [reading[:4] for reading in readings]
    few, many = (watched([*_CONVERT, file(short, count)], 0.1)[1] for count in (100_000, 1_000_000))
    yield ["Memory on a million lines", f"{many:.0f} MB", f"a tenth of them: {few:.0f} MB"]
    kana = re.sub("[^ぁ-ゖー]", "", "".join(readings))
    for title, text in (("kana with no punctuation", kana), ("times し", "し"), ("times あ", "あ")):
        small, large = (
            watched([*_CONVERT, file(["".join(islice(cycle(text), size))])]) for size in (10_000, 100_000)
        )
        yield [
            f"A line of 100,000 {title}",
            "{:.1f} s, {:.0f} MB".format(*large),
            "10,000: {:.2f} s, {:.0f} MB".format(*small),
        ]
