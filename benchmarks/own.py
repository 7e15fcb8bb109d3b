"""Runs imeengine exactly as peers.py runs the others: python -m benchmarks.own [options] < readings."""

import argparse
import json
import sys
import time
from collections.abc import Hashable
from typing import Any

from benchmarks.peers import peak_mib
from imeengine import Engine, Scorer, Session, UserData, Word
from imeengine.engine.engine import model_of
from imeengine.engine.model import Model
from imeengine.ime.session import method_of
from imeengine.model_files.manifest import Beam


class NoNounPileups(Scorer):
    def score(self, state: bool | None, word: Word) -> tuple[float, Hashable]:
        return (-2.0 if state and word.is_content else 0.0), word.is_content


def percentiles(label: str, seconds: list[float]) -> dict[str, float]:
    return {f"{label}_p{rank}_ms": 1000 * sorted(seconds)[len(seconds) * rank // 100] for rank in (50, 99)}


def by_key(engine: Engine, readings: list[str], store: str | None) -> dict[str, float]:
    """Time a keystroke with live conversion, suggestions, the user's store, and the layout of a screen."""
    from imeengine.frontends.terminal.screen import draw

    session = Session(engine, UserData(store))
    method_of(session).warm_up()
    times: dict[str, list[float]] = {"kana_key": [], "convert_key": [], "window_key": []}
    for reading in readings:
        keys = [(key, "kana_key") for key in reading if not key.isspace()]
        for key, label in [*keys, ("space", "convert_key"), ("space", "window_key")]:
            began = time.perf_counter()
            session.press(key)
            draw(session.view(), "", None, 80, 24, session.suggestions())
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
    parser.add_argument("--beam", nargs=2, type=int)
    parser.add_argument("--python-scorer", action="store_true")
    parser.add_argument("--store", help="the folder of the user's data, for --keys")
    parser.add_argument("--keys", action="store_true")
    options = parser.parse_args()
    readings = [line.decode() for line in sys.stdin.buffer.read().splitlines()]
    engine = Engine.load(options.model, fast=options.fast, plugins=[NoNounPileups()] * options.python_scorer)
    if options.beam:
        model = model_of(engine)
        engine = Engine(
            Model(
                model.manifest._replace(beam=Beam(*options.beam)),
                model.lexicon,
                model.scoring + model.sources,
            )
        )
    engine.convert("あ")
    model = model_of(engine)
    model.prepare()
    began = time.perf_counter()
    if model.slow_rerankers:  # as `convert` does
        groups = (list(map(model.query, readings[at : at + 64])) for at in range(0, len(readings), 64))
        results = [listed[0].text for queries in groups for listed in model.nbest_of_each(queries, 1)]
    else:
        results = [engine.convert(reading) for reading in readings]
    stats: dict[str, Any] = {"convert_s": time.perf_counter() - began}
    stats["self_peak_mib"] = peak_mib()
    sys.stdout.buffer.write("".join(result + "\n" for result in results).encode())
    print(
        json.dumps(stats | (by_key(engine, readings, options.store) if options.keys else {})), file=sys.stderr
    )


if __name__ == "__main__":
    main()
