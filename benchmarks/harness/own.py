"""Runs imeengine exactly as peers.py runs the others: readings in, conversions and timings out."""

import argparse
import json
import sys
import time
from typing import Any

from benchmarks.harness.peers import peak_mib
from imeengine import Engine, Session, UserData
from imeengine.engine.engine import model_of
from imeengine.ime.session import method_of


def percentiles(label: str, seconds: list[float]) -> dict[str, float]:
    return {f"{label}_p{rank}_ms": 1000 * sorted(seconds)[len(seconds) * rank // 100] for rank in (50, 99)}


def by_key(engine: Engine, readings: list[str], store: str | None) -> dict[str, float]:
    """Time a keystroke with live conversion, suggestions, the user's store, and the layout of a screen."""
    from imeengine.frontends.terminal.screen import Status, draw

    session = Session(engine, UserData(store))
    method_of(session).warm_up()
    times: dict[str, list[float]] = {"kana_key": [], "convert_key": [], "window_key": []}
    for reading in readings:
        keys = [(key, "kana_key") for key in reading if not key.isspace()]
        for key, label in [*keys, ("space", "convert_key"), ("space", "window_key")]:
            began = time.perf_counter()
            session.press(key)
            draw(session.view(), Status(), None, 80, 24, session.suggestions())
            times[label].append(time.perf_counter() - began)
        while session.view().mode != "idle":
            session.press("escape")
    return {
        key: value for label, seconds in times.items() for key, value in percentiles(label, seconds).items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model")
    parser.add_argument("--fast", action="store_true")
    parser.add_argument("--plugins", nargs="*", default=[])
    parser.add_argument("--example", help="a plugin of example_plugins.py")
    parser.add_argument("--store", help="the folder of the user's data, for --keys")
    parser.add_argument("--keys", action="store_true")
    options = parser.parse_args()
    readings = [line.decode() for line in sys.stdin.buffer.read().splitlines()]
    plugins = options.plugins
    if options.example:  # numpy would otherwise count towards our memory
        from benchmarks.harness.example_plugins import EXAMPLES

        plugins.append(EXAMPLES[options.example]())
    engine = Engine.load(options.model, fast=options.fast, plugins=plugins)
    engine.convert("あ")
    model_of(engine).load_slow_rerankers()
    began = time.perf_counter()
    results = list(engine.convert_many(readings, 1))
    stats: dict[str, Any] = {"convert_s": time.perf_counter() - began}
    stats["self_peak_mib"] = peak_mib()
    sys.stdout.buffer.write("".join(result + "\n" for result in results).encode())
    print(
        json.dumps(stats | (by_key(engine, readings, options.store) if options.keys else {})), file=sys.stderr
    )


if __name__ == "__main__":
    main()
