"""How often a slip of one key is repaired, and how often clean input is harmed."""

import random
import re
import string
from collections.abc import Iterator, Sequence

from benchmarks.typing_text import converted, keys_for, typable
from imeengine import Engine, Session
from imeengine.text.key_slips import NEIGHBOURS
from imeengine.text.romaji import to_kana
from imeengine.files.tables import Pair

KINDS = ("dropped", "swapped", "a neighbour instead", "a neighbour as well")


def slipped(keys: str, kind: str, draw: random.Random) -> str:
    at = draw.choice([at for at, key in enumerate(keys[:-1]) if key in string.ascii_lowercase] or [0])
    head, key, tail = keys[:at], keys[at], keys[at + 1 :]
    near = draw.choice([other for other in NEIGHBOURS.get(key, "a") if other.isalpha()])
    changes = tail, tail[:1] + key + tail[1:], near + tail, draw.choice((near + key, key + near)) + tail
    return head + changes[KINDS.index(kind)]


def rows(engine: Engine, plain: Engine, pairs: Sequence[Pair]) -> Iterator[list[str]]:
    """`plain` is the same engine with no repair."""
    yield ["Slips that leave stray letters", "Tried", "Converted as the clean keys, %"]
    session, draw = Session(engine, live=False, suggest=False), random.Random(0)
    results: dict[str, list[bool]] = {kind: [] for kind in KINDS}
    for pair in typable(pairs):
        keys, kind = keys_for(pair.reading), draw.choice(KINDS)
        if re.search("[a-z]", to_kana(wrong := slipped(keys, kind, draw))):
            results[kind].append(converted(session, wrong) == converted(session, keys))
    results["All"] = [result for kind in KINDS for result in results[kind]]
    unrepaired = Session(plain, live=False, suggest=False)
    clean = [keys_for(pair.reading) for pair in pairs if len(pair.reading) < 200 and " " not in pair.reading]
    results["Clean input, Latin letters and all: unchanged"] = [
        converted(session, keys) == converted(unrepaired, keys) for keys in clean
    ]
    for name, right in results.items():
        yield [name, f"{len(right):,}", f"{100 * sum(right) / len(right):.1f}"]
