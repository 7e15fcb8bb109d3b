"""Presses keys on a session, in the notation of the scenario files."""

import re


def press(session, keys):
    for name, character in re.findall("<([^>]+)>|(.)", keys):
        if name.startswith("pick:"):
            session.press("space")
            texts = [choice.text for choice in session.view().candidates]
            for _ in range((texts.index(name[5:]) - session.view().selected) % len(texts)):
                session.press("down")
        else:
            session.press(name or character)
    return "".join(session.view().segments)
