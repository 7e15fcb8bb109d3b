"""How many presses of Space it takes to put phrases right, beside Mozc."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from benchmarks.harness.converters import DISTINCT_SETS, filtered, parser_for, peer, show
from benchmarks.harness.peers import MOST_PRESSES
from benchmarks.harness.phrases import Cut, phrases
from benchmarks.harness.typist import typable
from imeengine import Engine, Session
from imeengine.files.tables import Pair, read_pairs
from imeengine.ime.session import method_of

_EVERY = 3  # one phrase or sentence in so many is tried


def _type(session: Session, reading: str) -> None:
    while session.view().mode != "idle":
        session.press("escape")
    for key in (*reading, "space"):
        session.press(key)


def _presses_until(session: Session, wanted: str, part: slice) -> int:
    presses = 0
    while "".join(session.view().segments[part]) != wanted and presses < MOST_PRESSES:
        session.press("space")
        presses += 1
    return presses


def alone(session: Session, cuts: Sequence[Cut]) -> Iterator[int]:
    for cut in cuts:
        _type(session, cut.reading)
        yield _presses_until(session, cut.text, slice(None))


def inside(engine: Engine, session: Session, pairs: Sequence[Pair]) -> Iterator[int]:
    """Each of our phrases is put right in turn. One that ends inside a word of the reference cannot be."""
    for reading, (text, *_) in typable(pairs):
        words = engine.analyze(text)
        if "".join(word.reading for word in words) != reading:
            continue
        kana_ends = accumulate((len(word.reading) for word in words), initial=0)
        place = dict(
            zip(kana_ends, accumulate((len(word.surface) for word in words), initial=0), strict=True)
        )
        _type(session, reading)
        start = focus = 0
        while start < len(reading) and session.view().focus == focus:
            end = start + len(method_of(session).phrases()[focus].reading)
            if start in place and end in place:
                yield _presses_until(session, text[place[start] : place[end]], slice(focus, focus + 1))
            else:
                yield MOST_PRESSES
            session.press("right")
            start, focus = end, focus + 1


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--model")
    options = parser.parse_args()
    engine, mozc = Engine.load(options.model), peer(options.peers, "mozc")
    session = Session(engine, live=False, suggest=False)
    results = {}
    for name in DISTINCT_SETS:
        pairs = read_pairs(options.sets / f"{name}.tsv")
        cuts = list(phrases(pairs))[::_EVERY]
        theirs = map(int, filtered(mozc, (f"{cut.reading}\t{cut.text}" for cut in cuts))[0])
        results[name] = [*theirs], [*alone(session, cuts)], [*inside(engine, session, pairs[::_EVERY])]
    every = [[count for columns in results.values() for count in columns[at]] for at in range(3)]
    rows = [
        [name, *(f"{100 * sum(counts) / len(counts):.1f}" for counts in columns)]
        for name, columns in (*results.items(), ("All", every))
    ]
    show([["Presses in 100 phrases", "Mozc, alone", "Alone", "Inside sentences"], *rows])


if __name__ == "__main__":
    main()
