"""Turns scenarios into keys and expected texts, for front ends that show the tests nothing else."""

from imeengine import Session, UserData
from scenario_files import SCENARIOS, check_step, settings_of
from typist import keys_of

# Only a Session sees earlier lines, whose topic can change a candidate's place and so the keys that pick it.
PICKS_ON_A_LATER_LINE = "<enter><enter>kanji<space><pick"


def replayable(*lacking):
    """Name the scenarios that keep to one session, and have none of these keys."""
    return [
        name
        for name, steps in SCENARIOS.items()
        if not any(settings_of(step) is not None or any(key in step for key in lacking) for step in steps)
    ]


def replay(engine, name, folder):
    """Yield each step's keys, with the preedit and the text that they give in a Session that passes it."""
    with UserData(folder) as user:
        session = Session(engine, user)
        for step in SCENARIOS[name]:
            keys = []
            for key in keys_of(session, step.partition(" => ")[0]):
                keys.append(key)
                session.press(key)
            check_step(session, preedit := "".join(session.view().segments), step)
            yield keys, preedit, session.view().before + session.view().after
