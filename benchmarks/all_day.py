"""Learning, names, slips, prediction and the time of a key. It prints tables of docs/benchmarks.md."""

import argparse
import random
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks import learning, names, prediction, slips
from benchmarks.compare import show
from benchmarks.filters import OWN, filtered
from benchmarks.typing_text import typable
from imeengine import Engine, Session, UserData
from imeengine.engine.engine import model_of
from imeengine.ime.lessons import what_to_learn
from imeengine.ime.phrases import into_phrases
from imeengine.text.tables import Pair, read_pairs
from imeengine.user import habits
from imeengine.user.data import store_of
from imeengine.user.dictionary import UserDictionary, UserWord
from imeengine.user.learning import Learning
from imeengine_tools.corpus.annotation import derive_pair
from imeengine_tools.corpus.text import file_sentences

_PREDICTED, _USER_WORDS = 500, 100_000


def sentences_of(engine: Engine, path: Path) -> list[Pair]:
    return list(typable(derive_pair(model_of(engine), text) for text in file_sentences(path)))


def prediction_rows(
    engine: Engine, authors: dict[str, list[Pair]], other: Sequence[Pair]
) -> Iterator[list[str]]:
    yield ["Keys saved, %", "Without history", "After typing the rest of that text"]
    yield [
        "Other text",
        f"{prediction.saved(engine, Session(engine), other[:: len(other) // _PREDICTED or 1]):.1f}",
        "",
    ]
    for name, pairs in authors.items():
        last = pairs[-_PREDICTED:]
        with tempfile.TemporaryDirectory() as folder, UserData(folder) as user:
            learning.replay(engine, Session(engine, user, live=False, suggest=False), pairs[:-_PREDICTED])
            shares = (prediction.saved(engine, Session(engine, given), last) for given in (None, user))
            yield [name, *(f"{share:.1f}" for share in shares)]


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
            if habits.total_of(store).times < 0.98 * habits.MOST_WORDS:
                offered = into_phrases(model.best(model.query(reading)))
                learner.record(what_to_learn(model, into_phrases(model.analyze(text)), offered, (), True))
        print(f"the history holds {habits.total_of(store).times:,.0f} words", file=sys.stderr)


def latency_rows(history: Sequence[Pair], readings: Sequence[str], peers: Path) -> Iterator[list[str]]:
    yield ["p99, ms", "Keystroke", "Space", "Candidate window", "Keystroke / Mozc's"]
    mozc = filtered(
        [str(peers / "bin/python"), str(Path(__file__).with_name("peers.py")), "mozc-keys"], readings
    )[1]
    yield ["Mozc", f"{mozc['kana_key_p99_ms']:.1f}", f"{mozc['convert_key_p99_ms']:.1f}", "", ""]
    with tempfile.TemporaryDirectory() as empty, tempfile.TemporaryDirectory() as full:
        fill_store(Engine.load(), Path(full), history)
        for name, folder in (("A new user", empty), (f"A full history and {_USER_WORDS:,} words", full)):
            own = filtered([*OWN, "--keys", "--store", folder], readings)[1]
            times = [own[f"{key}_key_p99_ms"] for key in ("kana", "convert", "window")]
            yield [name, *(f"{time:.1f}" for time in times), f"{times[0] / mozc['kana_key_p99_ms']:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, help="the folder of *-dev.tsv")
    parser.add_argument("authors", type=Path, nargs="+", help="a file of text for each author")
    parser.add_argument("--model", required=True, help="one that has not seen the authors")
    parser.add_argument("--peers", type=Path, default=Path.home() / ".cache/ime-peers")
    options = parser.parse_args()
    default, engine = Engine.load(), Engine.load(options.model)
    everyday = read_pairs(options.sets / "everyday-dev.tsv")
    other = list(typable(everyday))
    authors = {path.name.partition(".")[0]: sentences_of(engine, path) for path in options.authors}
    readings = [pair.reading for pair in read_pairs(options.sets / "wiki-dev.tsv")]
    show(latency_rows([pair for pairs in authors.values() for pair in pairs], readings, options.peers))
    show(names.rows(default))
    show(slips.rows(default, Engine.load(plugins=["slip-repair=0"]), everyday))
    rows = (learning.row(engine, name, pairs, other) for name, pairs in authors.items())
    show([["CER without → with learning", "Sentences", "On that text", "Afterwards, on everyday-dev"], *rows])
    show(prediction_rows(engine, authors, other))


if __name__ == "__main__":
    main()
