"""Learning, names, slips, prediction and the time of a key. It prints tables of docs/benchmarks.md."""

import argparse
import random
import shutil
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
from imeengine.user.learning.commit_analysis import what_to_learn
from imeengine.engine.phrases import into_phrases
from imeengine.files.tables import Pair, read_pairs
from imeengine.user.learning import history as habits
from imeengine.user.user_data import store_of
from imeengine.user.dictionary.dictionary import UserDictionary, UserWord
from imeengine.user.learning.learning import Learning
from imeengine_tools.corpus.annotation import derive_pair
from imeengine_tools.corpus.text import file_sentences

_PARTS = ("latency", "names", "slips", "authors")
_PREDICTED, _USER_WORDS = 400, 100_000


def sentences_of(engine: Engine, path: Path) -> list[Pair]:
    return list(typable(derive_pair(model_of(engine), text) for text in file_sentences(path)))


def author_row(engine: Engine, name: str, pairs: Sequence[Pair], other: Sequence[Pair]) -> list[str]:
    """The author types all but the last sentences, and then those with suggestions."""
    typed, last = pairs[:-_PREDICTED], pairs[-_PREDICTED:]
    with tempfile.TemporaryDirectory() as folder, UserData(folder) as user:
        store_of(user).read("PRAGMA synchronous = OFF")
        own = learning.replay(engine, Session(engine, user, live=False), typed)
        others = [learning.untaught(Session(engine, given, live=False), other) for given in (None, user)]
        new = prediction.saved(engine, Session(engine), last)
        with UserData(shutil.copytree(folder, f"{folder}/copy", ignore=lambda *_: ["copy"])) as copy:
            strict = prediction.saved(engine, Session(engine, copy), last, corrects=False)
        known = prediction.saved(engine, Session(engine, user), last)
    errors = learning.change(learning.unlearned(engine, typed), own), learning.change(*others)
    return [name, f"{len(typed):,}", *errors, f"{new:.1f} → {known:.1f}", f"{strict:.1f}"]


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
    parser.add_argument("--only", nargs="+", choices=_PARTS, default=_PARTS)
    options = parser.parse_args()
    default, engine = Engine.load(), Engine.load(options.model)
    everyday = read_pairs(options.sets / "everyday-dev.tsv")
    other = list(typable(everyday))
    authors = {path.name.partition(".")[0]: sentences_of(engine, path) for path in options.authors}
    readings = [pair.reading for pair in read_pairs(options.sets / "wiki-dev.tsv")]
    if "latency" in options.only:
        show(latency_rows([pair for pairs in authors.values() for pair in pairs], readings, options.peers))
    if "names" in options.only:
        show(names.rows(default))
    if "slips" in options.only:
        show(slips.rows(default, Engine.load(plugins=["slip-repair=0"]), everyday))
    if "authors" in options.only:
        titles = ["Without → with learning", "Sentences", "CER", "Then on everyday-dev", "Keys saved, %"]
        titles.append("If an error blocks suggestions")
        show([titles, *(author_row(engine, name, pairs, other) for name, pairs in authors.items())])
        share = prediction.saved(default, Session(default), other[:: len(other) // _PREDICTED or 1])
        print(f"Keys saved on everyday-dev, with no history: {share:.1f}%")


if __name__ == "__main__":
    main()
