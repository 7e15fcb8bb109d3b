"""A simulated typist, who types sentences in romaji, corrects each mistake, and takes suggestions."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate

from imeengine import Engine, Session, limits
from imeengine.evaluation.metrics import Judgement, judge
from imeengine.files.tables import Pair
from imeengine.ime.session import method_of
from imeengine.text.romaji import STANDARD, to_kana

_UNIT = re.compile("っ?.[ぁぃぅぇぉゃゅょ]?")
_UNUSUAL = re.compile("[lq]|c(?!h)|.*'|xn|wu|whu|j?y?yi")


@cache
def _keys(unit: str) -> str:
    """The shortest of the usual ways."""
    ways = [keys for keys, rule in STANDARD.rules.items() if rule == (unit, "") and not _UNUSUAL.match(keys)]
    if ways or len(unit) == 1:
        return min(ways, key=len, default=unit)
    rest = _keys(unit[1:])
    return (rest[0] if unit[0] == "っ" and re.match("[b-df-hj-mp-tv-z]", rest) else _keys(unit[0])) + rest


def keys_by_unit(reading: str) -> list[tuple[str, str]]:
    """Return each syllable with its keys. ん is one n wherever that is safe."""
    units = _UNIT.findall(reading)
    keys = [_keys(unit) for unit in units]
    for at, unit in enumerate(units):
        if unit.endswith("ん") and not re.match("[b-df-hj-mp-tv-xz]", "".join(keys[at + 1 : at + 2])):
            keys[at] += "n"
    return list(zip(units, keys, strict=True))


def keys_for(reading: str) -> str:
    return "".join(keys for _, keys in keys_by_unit(reading))


def typable(pairs: Iterable[Pair]) -> Iterator[Pair]:
    """Leave out sentences with spaces or Latin letters, and any that romaji cannot give."""
    for pair in pairs:
        reading = pair.reading
        is_plain = len(reading) < limits.COMPOSITION_CHARACTERS // 2 and not re.search(r"[\sA-Za-z]", reading)
        if is_plain and to_kana(keys_for(reading)) == reading:
            yield pair


def converted(session: Session, keys: Iterable[str]) -> str:
    """Return what Space gives, and commit nothing."""
    for key in (*keys, "space"):
        session.press(key)
    text = "".join(session.view().segments)
    while session.view().mode != "idle":
        session.press("escape")
    return text


_PATIENCE, _RESIZINGS = 27, 4  # candidates and phrase lengths that the user tries


def pick(session: Session, text: str, patience: int = _PATIENCE) -> bool:
    """Make the focused phrase this text, from its list, or leave it as it was."""
    session.press("space")
    session.press("up")
    texts = [choice.text for choice in session.view().candidates[:patience]]
    for _ in range(texts.index(text) if text in texts else 0):
        session.press("down")
    return text in texts


def correct(engine: Engine, session: Session, reference: str) -> None:
    """Fix the phrases from the left, by the list and by resizing. One that cannot be had is left wrong."""
    words = engine.analyze(reference)
    kana_ends = accumulate((len(word.reading) for word in words), initial=0)
    text_at = dict(zip(kana_ends, accumulate((len(word.surface) for word in words), initial=0), strict=True))
    method, start = method_of(session), 0
    if "".join(word.reading for word in words) != session.view().reading:
        return

    def end() -> int:
        return start + len(method.phrases()[session.view().focus].reading)

    def resize(to: int) -> None:
        for _ in range(abs(to - end())):
            session.press("s-right" if to > end() else "s-left")

    while start < max(text_at) and "".join(session.view().segments) != reference:
        shown_end = end()
        ends = sorted((at for at in text_at if at > start), key=lambda at: (abs(at - shown_end), -at))
        for at in ends[:_RESIZINGS]:
            resize(at)
            view, wanted = session.view(), reference[text_at[start] : text_at[at]]
            if view.segments[view.focus] == wanted or pick(session, wanted):
                break
        else:
            resize(ends[0])
        if (start := end()) not in text_at:
            return
        session.press("right")


def replay(engine: Engine, session: Session, pairs: Sequence[Pair]) -> list[Judgement]:
    """Judge what was first offered."""
    judgements = []
    for reading, references in pairs:
        for key in [*reading, "space"]:
            session.press(key)
        judgements.append(judge("".join(session.view().segments), references))
        if judgements[-1].errors:
            correct(engine, session, references[0])
        session.press("enter")
        session.press("enter")
    return judgements


def unlearned(engine: Engine, pairs: Sequence[Pair]) -> list[Judgement]:
    """As `replay` with no learning, where it saves time to paste each correct text."""
    session, judgements = Session(engine, live=False), []
    for reading, references in pairs:
        judgements.append(judge(converted(session, reading), references))
        session.paste(references[0] + "\n")
    return judgements


def untaught(session: Session, pairs: Sequence[Pair]) -> list[Judgement]:
    """Convert text, and commit none of it."""
    return [judge(converted(session, reading), references) for reading, references in pairs]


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
