"""Types text in order as a user who corrects each mistake, with learning and without."""

from collections.abc import Sequence
from itertools import accumulate

from benchmarks.typing_text import converted
from imeengine import Engine, Session
from imeengine.evaluation.metrics import Judgement, cer, judge
from imeengine.ime.session import method_of
from imeengine.files.tables import Pair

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


def change(before: Sequence[Judgement], after: Sequence[Judgement]) -> str:
    return f"{cer(before):.2f} → {cer(after):.2f} ({cer(after) / cer(before) - 1:+.1%})"
