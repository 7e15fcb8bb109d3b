"""Presses keys on a session, in the notation of the scenario files."""

import re


def keys_of(session, keys):
    """Yield single keys. The caller presses each before it takes the next."""
    for name, character in re.findall("<([^<>]+)>|(.)", keys):
        if name.startswith("pick:"):
            yield "space"
            texts = [choice.text for choice in session.view().candidates]
            yield from ["down"] * ((texts.index(name[5:]) - session.view().selected) % len(texts))
        else:
            yield name or character


def press(session, keys):
    for key in keys_of(session, keys):
        session.press(key)
    return "".join(session.view().segments)
