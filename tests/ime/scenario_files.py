"""Reads the keystroke scenarios, and checks a front end against them."""

from pathlib import Path

SCENARIOS = {
    f"{path.stem}: {title}": steps
    for path in sorted(Path(__file__).with_name("scenarios").glob("*.txt"))
    for title, *steps in map(str.splitlines, ("\n" + path.read_text(encoding="utf-8")).split("\n== ")[1:])
}


def settings_of(step):
    """Return those of a step that begins a new session, or else None."""
    if step == "restart" or step.startswith("set "):
        return dict(item.split("=") for item in step.split()[1:])


def checks_of(step):
    for check in filter(None, step.partition(" => ")[2].split(" ")):
        yield check.replace("␣", " ").replace("␤", "\n").partition("=")[::2]


def check_step(session, shown, step):
    view = session.view()
    state = view._asdict() | {"shown": shown, "text": session.text, "segments": "|".join(view.segments)}
    state["first"] = state["segments"].partition("|")[0]
    texts = [choice.text for choice in view.candidates]
    for key, wanted in checks_of(step):
        if key in ("offers", "page", "nth"):
            count, _, text = (
                wanted.partition(":") if key == "nth" else (9 if key == "page" else 10**6, "", wanted)
            )
            assert text in texts[: int(count)], (step, texts[:12])
        elif key == "repair":
            repairs = [choice.text for choice in view.candidates[:9] if choice.note == key]
            assert wanted in repairs if wanted else not repairs, (step, view.candidates[:9])
        elif key == "note":
            assert tuple(wanted.split(":")) in view.candidates, step
        elif key == "suggests":
            assert wanted in session.suggestions() if wanted else not session.suggestions(), step
        elif key == "hides":
            assert wanted not in shown, step
        else:
            assert str(state[key]) == wanted, step
