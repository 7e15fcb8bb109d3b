"""The keys that suggestions save, for someone who takes any of the three at the price of one key."""

from collections.abc import Sequence

from benchmarks.learning import correct
from benchmarks.typing_text import keys_for
from imeengine import Engine, Session
from imeengine.ime.session import method_of
from imeengine.text.tables import Pair


def _take(session: Session, reading: str, text: str, keys_left: int) -> tuple[str, str] | None:
    """Commit the suggestion that saves most, if any is right and saves a key. Return what is left to type."""
    method, options = method_of(session), []
    suggestions = session.suggestions()
    for place in (place for place, suggestion in enumerate(suggestions) if suggestion in text):
        for _ in range(place + 1):
            session.press("tab")
        phrases = method.phrases()
        kana, written = "".join(one.reading for one in phrases), "".join(one.text for one in phrases)
        if reading.startswith(kana) and text.startswith(written):
            options.append(
                (len(keys_for(reading[len(kana) :])), place, reading[len(kana) :], text[len(written) :])
            )
        session.press("escape")
    if not options or min(options)[0] + 1 >= keys_left:
        return None
    _, place, reading, text = min(options)
    for key in ["tab"] * (place + 1) + ["enter"]:
        session.press(key)
    return reading, text


def saved(engine: Engine, session: Session, pairs: Sequence[Pair]) -> float:
    """Return the % saved of the romaji keys. Keys that convert, correct or commit count on neither side.

    A suggestion is right only if all that has been typed before it is converted right too.
    """
    plain = pressed = 0
    for reading, (text, *_) in pairs:
        keys = keys_for(reading)
        plain += len(keys)
        while keys:
            session.press(keys[0])
            keys, pressed = keys[1:], pressed + 1
            if rest := _take(session, reading, text, len(keys)):
                reading, text = rest
                keys, pressed = keys_for(reading), pressed + 1
        if reading:
            session.press("space")
            correct(engine, session, text)
            session.press("enter")
        session.press("enter")
    return 100 * (1 - pressed / plain)
