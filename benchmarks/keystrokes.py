"""The time from a key to its text on the screen, beside Mozc's."""

import os
import random
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle, islice
from pathlib import Path
from statistics import median
from typing import Any

from jeepney import DBusAddress, new_method_call
from jeepney.io.blocking import open_dbus_connection

from benchmarks.harness.converters import OWN, filtered, parser_for, peer, show
from benchmarks.harness.desktop import Desktop, missing, wait_for
from benchmarks.harness.text_field import BusField, key_event
from imeengine import Engine, Session, UserData
from imeengine.engine.engine import model_of
from imeengine.engine.phrases import into_phrases
from imeengine.engine.queries import make_query
from imeengine.files.tables import Pair, read_pairs
from imeengine.user.dictionary.dictionary import UserDictionary, UserWord
from imeengine.user.learning import history
from imeengine.user.learning.commit_analysis import what_to_learn
from imeengine.user.learning.learning import Learning
from imeengine.user.user_data import store_of

_TIMED_KEYS, _STRETCH, _STRETCHES = 6000, 6000, 3
_USER_WORDS = 100_000
# A shared machine's speed drifts, so the converters take turns, each time on another part of the text.
_TURNS = 7
_FCITX, _FCITX_DRAWS_PREEDIT = "org.fcitx.Fcitx5", 2 | 16


def fill_store(engine: Engine, folder: Path, pairs: Sequence[Pair]) -> None:
    """Commit text until the history is all but full, and register words made of its syllables."""
    model, draw = model_of(engine), random.Random(0)
    kana = [letter for pair in pairs for letter in pair.reading if "ぁ" <= letter <= "ゖ"]
    with UserData(folder) as user:
        store = store_of(user)
        store.read("PRAGMA synchronous = OFF")
        starts = (draw.randrange(len(kana)) for _ in range(_USER_WORDS))
        # Each begins as real text does, which is the slow case.
        readings = ("".join([*kana[at : at + 2], *draw.choices(kana, k=draw.randint(2, 6))]) for at in starts)
        UserDictionary(store).add(UserWord(reading, f"語{number}") for number, reading in enumerate(readings))
        learner = Learning(store)
        for reading, (text, *_) in pairs:
            if history.total_of(store).times < 0.98 * history.MOST_WORDS:
                offered = into_phrases(model.searchers.best_words(make_query(model, reading)))
                learner.record(
                    what_to_learn(model, into_phrases(model.analyzer.words(text)), offered, (), True)
                )
        print(f"the history holds {history.total_of(store).times:,.0f} words", file=sys.stderr)


def keystroke_rows(
    history: Sequence[Pair], readings: Sequence[str], mozc: Sequence[str]
) -> Iterator[list[str]]:
    yield ["p99, ms", "Keystroke", "Space", "Candidate window", "Keystroke / Mozc's"]
    with tempfile.TemporaryDirectory() as empty, tempfile.TemporaryDirectory() as full:
        fill_store(Engine.load(), Path(full), history)
        commands = {
            "Mozc": mozc,
            "A new user": [*OWN, "--keys", "--store", empty],
            f"A full history and {_USER_WORDS:,} words": [*OWN, "--keys", "--store", full],
        }
        runs: dict[str, list[dict[str, float]]] = {name: [] for name in commands}
        for turn in range(_TURNS):
            for name, command in commands.items():
                runs[name].append(filtered(command, readings[turn::_TURNS])[1])
    fields = [f"{key}_key_p99_ms" for key in ("kana", "convert", "window")]
    for name, own in runs.items():
        times = [f"{median(run[field] for run in own):.1f}" if field in own[0] else "" for field in fields]
        ratios = [run[fields[0]] / theirs[fields[0]] for run, theirs in zip(own, runs["Mozc"], strict=True)]
        yield [name, *times, f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"]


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


def ibus_rows(readings: Sequence[str]) -> Iterator[list[str]]:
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


def fcitx_row(readings: Sequence[str]) -> list[str]:
    """Fcitx sends the preedit before it answers the key."""
    with Desktop() as desktop:
        desktop.start_fcitx()
        bus = desktop.enter_context(open_dbus_connection(desktop.environment["DBUS_SESSION_BUS_ADDRESS"]))

        def call(address: DBusAddress, name: str, signature: str | None = None, *arguments: object) -> Any:
            return bus.send_and_get_reply(
                new_method_call(address, name, signature, arguments), timeout=30
            ).body

        def press(key: str) -> bool:
            return bool(call(field, "ProcessKeyEvent", "uuubu", *key_event(key), False, 0)[0])

        portal = DBusAddress("/org/freedesktop/portal/inputmethod", _FCITX, "org.fcitx.Fcitx.InputMethod1")
        path, _ = call(portal, "CreateInputContext", "a(ss)", [])
        field = DBusAddress(path, _FCITX, "org.fcitx.Fcitx.InputContext1")
        call(field, "SetCapability", "t", _FCITX_DRAWS_PREEDIT)
        call(field, "FocusIn")
        wait_for(lambda: press("a"))
        return ["Key to preedit through Fcitx, p99", f"{_p99(press, _keys(readings)):.1f} ms", ""]


def main() -> None:
    options = parser_for(__doc__).parse_args()
    wiki, everyday = (
        [pair.reading for pair in read_pairs(options.sets / f"{name}-dev.tsv")]
        for name in ("wiki", "everyday")
    )
    # The history is of other text than is timed.
    history = [pair for path in options.sets.glob("*-train.tsv") for pair in read_pairs(path)]
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["IMEENGINE_HOME"] = scratch
        show(keystroke_rows(history, wiki, peer(options.peers, "mozc-keys")))
        rows = [] if missing(["fcitx5"]) else [fcitx_row(everyday)]
        show([["Measure", "Result", "Against"], *rows, *([] if missing() else ibus_rows(everyday))])


if __name__ == "__main__":
    main()
