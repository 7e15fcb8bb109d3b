"""Replays a text through the IME, as a user who corrects mistakes, with learning and without."""

import argparse
import tempfile
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from imeengine import Engine, Session, UserData, limits
from imeengine.engine.engine import model_of
from imeengine.evaluation.metrics import cer, judge
from imeengine.text.columns import markdown
from imeengine.text.tables import Pair, read_pairs
from imeengine_tools.adaptation.material import read_material

_PATIENCE = 18  # candidates that the user looks at


def _choose(session: Session, wanted: str) -> bool:
    """Make the focused phrase a start of `wanted`, from its list, or leave it as it was."""
    session.press("space")
    view = session.view()
    texts = [choice.text for choice in view.candidates[:_PATIENCE]]
    found = max((text for text in texts if wanted.startswith(text)), key=len, default=None)
    for key in ["up", *["down"] * (texts.index(found) if found else 0)]:
        session.press(key)
    return found is not None


def correct(session: Session, reference: str) -> None:
    """Fix phrases from the left. The user gives up at one that has no right candidate."""
    for _ in session.view().segments:
        view = session.view()
        done, shown = "".join(view.segments[: view.focus]), view.segments[view.focus]
        if not reference.startswith(done):
            return
        if not reference.startswith(done + shown) and not _choose(session, reference[len(done) :]):
            return
        session.press("right")


def replay(session: Session, pairs: Sequence[Pair], corrects: bool = True) -> float:
    """Return the CER of what was first offered."""
    judgements = []
    for reading, references in pairs:
        for key in [*reading, "space"]:
            session.press(key)
        judgements.append(judge("".join(session.view().segments), references))
        if corrects and judgements[-1].errors:
            correct(session, references[0])
        for key in ("enter", "enter") if corrects else ("escape", "escape"):
            session.press(key)
    return cer(judgements)


def _typable(pair: Pair) -> bool:
    """ASCII would be read as romaji, and a space converts."""
    is_plain = not any(key.isspace() or (key.isascii() and not key.isdigit()) for key in pair.reading)
    return is_plain and len(pair.reading) < limits.COMPOSITION_CHARACTERS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "text", type=Path, nargs="+", help="text or pairs that the model has not seen, in order"
    )
    parser.add_argument("--unrelated", type=Path, required=True, help="pairs on which to measure the damage")
    parser.add_argument("--model")
    parser.add_argument("--sentences", type=int, default=3000)
    options = parser.parse_args()
    engine = Engine.load(options.model)
    pairs = list(islice(filter(_typable, read_material(model_of(engine), options.text)), options.sentences))
    unrelated = list(filter(_typable, read_pairs(options.unrelated)))
    rows = [["", f"CER on {len(pairs):,} sentences", f"then on {options.unrelated.stem}"]]
    for learns in (False, True):
        with tempfile.TemporaryDirectory() as folder, UserData(folder) as user:
            session = Session(engine, user, learn=learns, live=False)
            rates = replay(session, pairs), replay(session, unrelated, corrects=False)
        rows.append(["With learning" if learns else "Without", *(f"{rate:.2f}" for rate in rates)])
    print(markdown(rows))


if __name__ == "__main__":
    main()
