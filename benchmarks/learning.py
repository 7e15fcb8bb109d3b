"""What learning, suggestions and the repair of slips do for a typist. The frames are model-written."""

import random
import re
import shutil
import string
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.harness import typist
from benchmarks.harness.converters import parser_for, show
from benchmarks.harness.typist import converted, keys_for, pick, typable
from imeengine import Engine, Session, UserData
from imeengine.engine.engine import model_of
from imeengine.evaluation.metrics import Judgement, cer
from imeengine.files.tables import Pair, read_pairs
from imeengine.text.key_slips import NEIGHBOURS
from imeengine.text.romaji import to_kana
from imeengine.user.person_names import name_label
from imeengine.user.user_data import store_of
from imeengine_tools.corpus.annotation import derive_pair
from imeengine_tools.corpus.text import file_sentences

_READINGS = (
    "さいとう わたなべ たかはし さとう いとう かとう こんどう あべ おおた さかい きくち かわい いのうえ "
    "やまざき しまだ すどう こうの あらい おの なかじま よしだ ほんだ かわしま しょうじ さわだ はまだ "
    "たけだ くぼた ひろせ あんどう ごとう みうら おおの にしだ やまもと あさの くどう まつもと はら もり"
)
_FRAMES = (
    "{}さん {}さま {}くん {}せんせい {}ぶちょうにそうだんする {}が {}は {}の {}に {}を {}と {}から {}です "
    "{}さんにでんわした きのう{}さんとあった {}がきました {}はやすみです {}のせきはどこですか "
    "たんとうは{}です あした{}にわたします {}ともうします {}さまよりごれんらくをいただきました"
)
_SLIPS = ("dropped", "swapped", "a neighbour instead", "a neighbour as well")


_PREDICTED = 400  # sentences


def sentences_of(engine: Engine, path: Path) -> list[Pair]:
    return list(typable(derive_pair(model_of(engine), text) for text in file_sentences(path)))


def author_row(engine: Engine, name: str, pairs: Sequence[Pair], other: Sequence[Pair]) -> list[str]:
    """The author types all but the last sentences, and then those with suggestions."""
    typed, last = pairs[:-_PREDICTED], pairs[-_PREDICTED:]
    with tempfile.TemporaryDirectory() as folder, UserData(folder) as user:
        store_of(user).read("PRAGMA synchronous = OFF")
        own = typist.replay(engine, Session(engine, user, live=False), typed)
        others = [typist.untaught(Session(engine, given, live=False), other) for given in (None, user)]
        new = typist.saved(engine, Session(engine), last)
        with UserData(shutil.copytree(folder, f"{folder}/copy", ignore=lambda *_: ["copy"])) as copy:
            strict = typist.saved(engine, Session(engine, copy), last, corrects=False)
        known = typist.saved(engine, Session(engine, user), last)
    errors = change(typist.unlearned(engine, typed), own), change(*others)
    return [name, f"{len(typed):,}", *errors, f"{new:.1f} → {known:.1f}", f"{strict:.1f}"]


def change(before: Sequence[Judgement], after: Sequence[Judgement]) -> str:
    return f"{cer(before):.2f} → {cer(after):.2f} ({cer(after) / cer(before) - 1:+.1%})"


def name_rows(engine: Engine) -> Iterator[list[str]]:
    lexicon, draw, results = model_of(engine).lexicon, random.Random(0), []
    for reading in _READINGS.split():
        names = {word.surface for word in lexicon.words(reading) if name_label(lexicon, word) == "姓"}
        others = sorted(name for name in names - {engine.convert(reading)} if min(name) >= "一")
        for name in draw.sample(others, min(2, len(others))):
            with tempfile.TemporaryDirectory() as folder, UserData(folder) as user:
                session = Session(engine, user, live=False)
                for key in [*reading, "space", *["s-right"] * len(reading)]:
                    session.press(key)
                pick(session, name, 1000)
                session.press("enter")
                session.press("enter")
                results += [name in converted(session, frame.format(reading)) for frame in _FRAMES.split()]
    yield ["A name chosen once", "New frames", "It comes first, %"]
    yield [
        "Two spellings of each of 40 surnames",
        f"{len(results):,}",
        f"{100 * sum(results) / len(results):.1f}",
    ]


def slipped(keys: str, kind: str, draw: random.Random) -> str:
    at = draw.choice([at for at, key in enumerate(keys[:-1]) if key in string.ascii_lowercase] or [0])
    head, key, tail = keys[:at], keys[at], keys[at + 1 :]
    near = draw.choice([other for other in NEIGHBOURS.get(key, "a") if other.isalpha()])
    changes = tail, tail[:1] + key + tail[1:], near + tail, draw.choice((near + key, key + near)) + tail
    return head + changes[_SLIPS.index(kind)]


def slip_rows(engine: Engine, plain: Engine, pairs: Sequence[Pair]) -> Iterator[list[str]]:
    """`plain` is the same engine with no repair."""
    yield ["Slips that leave stray letters", "Tried", "Converted as the clean keys, %"]
    session, draw = Session(engine, live=False, suggest=False), random.Random(0)
    results: dict[str, list[bool]] = {kind: [] for kind in _SLIPS}
    for pair in typable(pairs):
        keys, kind = keys_for(pair.reading), draw.choice(_SLIPS)
        if re.search("[a-z]", to_kana(wrong := slipped(keys, kind, draw))):
            results[kind].append(converted(session, wrong) == converted(session, keys))
    results["All"] = [result for kind in _SLIPS for result in results[kind]]
    unrepaired = Session(plain, live=False, suggest=False)
    clean = [keys_for(pair.reading) for pair in pairs if len(pair.reading) < 200 and " " not in pair.reading]
    results["Clean input, Latin letters and all: unchanged"] = [
        converted(session, keys) == converted(unrepaired, keys) for keys in clean
    ]
    for name, right in results.items():
        yield [name, f"{len(right):,}", f"{100 * sum(right) / len(right):.1f}"]


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("authors", type=Path, nargs="*", help="a file of text for each author")
    parser.add_argument("--model", help="one that has not seen the authors")
    options = parser.parse_args()
    default, engine = Engine.load(), Engine.load(options.model)
    everyday = read_pairs(options.sets / "everyday-dev.tsv")
    other = list(typable(everyday))
    show(name_rows(default))
    show(slip_rows(default, Engine.load(plugins=["slip-repair=0"]), everyday))
    share = typist.saved(default, Session(default), other[:: len(other) // _PREDICTED or 1])
    print(f"Keys saved on everyday-dev, with no history: {share:.1f}%\n")
    titles = ["Without → with learning", "Sentences", "CER", "Then on everyday-dev", "Keys saved, %"]
    rows = [author_row(engine, path.name, sentences_of(engine, path), other) for path in options.authors]
    show([[*titles, "If an error blocks suggestions"], *rows])


if __name__ == "__main__":
    main()
