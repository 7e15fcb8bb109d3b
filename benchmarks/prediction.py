"""The keys that suggestions save, for someone who takes any of the three at the price of one key."""

from collections.abc import Sequence
from itertools import accumulate

from benchmarks.learning import correct
from benchmarks.typing_text import keys_for
from imeengine import Engine, Session
from imeengine.ime.session import method_of
from imeengine.files.tables import Pair


def _take(engine: Engine, session: Session, left: Pair, keys_left: int, corrects: bool) -> Pair | None:
    """Commit the suggestion that saves most, if any is right and saves a key. Return what is left to type."""
    (reading, (text, *_)), options = left, []
    for place, suggestion in enumerate(session.suggestions()):
        if suggestion not in text:
            continue
        for _ in range(place + 1):
            session.press("tab")
        *head, last = method_of(session).phrases()
        session.press("escape")
        kana, shown = "".join(one.reading for one in head), "".join(one.text for one in head)
        start = (
            len(shown) if text.startswith(shown) else _text_at(engine, left, len(kana)) if corrects else None
        )
        if (
            start is not None
            and reading.startswith(kana + last.reading)
            and text.startswith(last.text, start)
        ):
            rest = reading[len(kana + last.reading) :]
            options.append((len(keys_for(rest)), place, rest, start + len(last.text)))
    if not options or min(options)[0] + 1 >= keys_left:
        return None
    _, place, rest, end = min(options)
    for _ in range(place + 1):
        session.press("tab")
    if "".join(session.view().segments) != text[:end]:
        session.press("home")
        correct(engine, session, text[:end])
    session.press("enter")
    return Pair(rest, (text[end:],))


def _text_at(engine: Engine, pair: Pair, kana: int) -> int | None:
    """Return the place in the text of a place in its reading, if a word ends there."""
    words = engine.analyze(pair.references[0])
    ends = accumulate(len(word.reading) for word in words), accumulate(len(word.surface) for word in words)
    is_same = "".join(word.reading for word in words).startswith(pair.reading[:kana])
    return dict(zip(*ends, strict=True)).get(kana) if is_same else None


def saved(engine: Engine, session: Session, pairs: Sequence[Pair], corrects: bool = True) -> float:
    """Return the % saved of the romaji keys. Keys that convert, correct or commit count on neither side.

    A typist who `corrects` takes a right suggestion even if a phrase before it must then be fixed.
    """
    plain = pressed = 0
    for left in pairs:
        keys = keys_for(left.reading)
        plain += len(keys)
        while keys:
            session.press(keys[0])
            keys, pressed = keys[1:], pressed + 1
            if rest := _take(engine, session, left, len(keys), corrects):
                left, keys, pressed = rest, keys_for(rest.reading), pressed + 1
        if left.reading:
            session.press("space")
            correct(engine, session, left.references[0])
            session.press("enter")
        session.press("enter")
    return 100 * (1 - pressed / plain)
