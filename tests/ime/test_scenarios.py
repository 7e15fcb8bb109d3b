from pathlib import Path

import pytest

from fields import IBusTypist
from imeengine import Session, UserData
from typist import press

SCENARIOS = {
    f"{path.stem}: {title}": steps
    for path in sorted(Path(__file__).with_name("scenarios").glob("*.txt"))
    for title, *steps in map(str.splitlines, ("\n" + path.read_text(encoding="utf-8")).split("\n== ")[1:])
}


@pytest.mark.parametrize("name", SCENARIOS)
@pytest.mark.parametrize("front_end", [Session, IBusTypist])
def test_scenario(engine, name, front_end):
    session = front_end(engine, UserData())
    for step in SCENARIOS[name]:
        if step == "restart":
            session = front_end(engine, UserData())
            continue
        keys, _, checks = step.partition(" => ")
        shown, view = press(session, keys), session.view()
        state = view._asdict() | {"shown": shown, "text": session.text, "segments": "|".join(view.segments)}
        state["first"] = state["segments"].partition("|")[0]
        for key, _, wanted in (
            check.replace("␣", " ").replace("␤", "\n").partition("=") for check in checks.split()
        ):
            if key == "offers":
                assert wanted in [choice.text for choice in view.candidates], step
            elif key in ("page", "repair"):
                page = [choice for choice in view.candidates[:9] if key == "page" or choice.note == key]
                assert wanted in [choice.text for choice in page], (step, view.candidates[:9])
            elif key == "suggests":
                assert wanted in session.suggestions() if wanted else not session.suggestions(), step
            elif key == "hides":
                assert wanted not in shown, step
            else:
                assert str(state[key]) == wanted, step
