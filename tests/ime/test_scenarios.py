import pytest

from fields import IBusTypist
from imeengine import Session, UserData
from scenario_files import SCENARIOS, check_step, settings_of
from typist import press


@pytest.mark.parametrize("name", SCENARIOS)
@pytest.mark.parametrize("front_end", [Session, IBusTypist])
def test_scenario(engine, name, front_end):
    session = front_end(engine, UserData())
    for step in SCENARIOS[name]:
        if (settings := settings_of(step)) is not None:
            session = front_end(engine, UserData(), **settings)
        else:
            check_step(session, press(session, step.partition(" => ")[0]), step)
