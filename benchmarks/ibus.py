"""What IBus adds to a keystroke, and the engine's memory over a long day: python -m benchmarks.ibus SET."""

import argparse
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle, islice
from pathlib import Path

from jeepney.io.blocking import open_dbus_connection

from benchmarks.desktop import Desktop, missing
from benchmarks.text_field import BusField
from imeengine import Engine, Session, UserData
from imeengine.text.aligned_tables import markdown
from imeengine.files.tables import read_pairs

_TIMED_KEYS, _STRETCH, _STRETCHES = 20_000, 20_000, 5


def _keys(readings: Sequence[str]) -> Iterator[str]:
    """Each sentence is converted and committed. In every fifth, a candidate is chosen from the window."""
    for number, reading in enumerate(cycle(readings)):
        yield from (letter for letter in reading if not letter.isspace())
        yield from ["space"] * (1 if number % 5 else 2)
        yield from ("enter", "enter")


def _p99(press: Callable[[str], object], keys: Iterator[str]) -> float:
    times = []
    for key in islice(keys, _TIMED_KEYS):
        began = time.perf_counter()
        press(key)
        times.append(1000 * (time.perf_counter() - began))
    return sorted(times)[len(times) * 99 // 100]


def rows(readings: Sequence[str]) -> Iterator[list[str]]:
    with Desktop() as desktop:
        with UserData(desktop.home / "own") as user:
            session = Session(Engine.load(), user)
            own = _p99(session.press, _keys(readings))
        desktop.start_ibus()
        field = BusField(desktop.enter_context(open_dbus_connection(desktop.address)))
        field.call("FocusIn")
        field.choose_engine()
        keys = _keys(readings)
        through = _p99(field.press, keys)
        yield ["Key to preedit through ibus-daemon, p99", f"{through:.1f} ms", f"in process: {own:.1f} ms"]
        sizes = []
        for _ in range(_STRETCHES):
            for key in islice(keys, _STRETCH):
                field.press(key)
            sizes.append(desktop.engine_process().memory_info().rss / 1e6)
        yield [
            f"The IBus engine's memory over {_STRETCH * _STRETCHES:,} more keys",
            f"{sizes[-1]:.0f} MB",
            f"every {_STRETCH:,}: " + ", ".join(f"{size:.0f}" for size in sizes),
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", type=Path, help="rows of a reading and its text")
    readings = [pair.reading for pair in read_pairs(parser.parse_args().set)]
    if missing():
        sys.exit(f"needs {' and '.join(missing())}")
    print(markdown([["Measure", "Result", "Against"], *rows(readings)]))


if __name__ == "__main__":
    main()
