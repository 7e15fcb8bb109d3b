"""Answers each request with one line: what to do to the text, and all that there is to draw."""

import json
from typing import Any

from imeengine import limits
from imeengine.frontends.desktop.sessions import EditorSession, Sessions
from imeengine.frontends.desktop.typist import Typist
from imeengine.ime.converting.conversion_editor import PAGE_SIZE
from imeengine.ime.keys.commands import Command
from imeengine.ime.keys.input_modes import InputMode
from imeengine.text.escaping import json_line, visible
from imeengine.user.learning.privacy import Privacy

VERSION = 1
GREETING = json_line({"protocol": "imeengine", "version": VERSION})
Message = dict[str, Any]
MODES = {mode.name.lower(): mode for mode in InputMode}
_PRIVACIES = {privacy.name.lower(): privacy for privacy in Privacy} | {"password": Privacy.PRIVATE}
_MEMBER_TYPES: dict[str, type] = {
    **dict.fromkeys(("op", "key", "text", "privacy", "mode", "session"), str),
    **dict.fromkeys(("keysym", "modifiers", "code", "cursor", "anchor", "number", "by"), int),
    "live": bool,
}
_TYPE_NAMES = {str: "a string", int: "a whole number of 32 bits", bool: "true or false"}
_OPERATIONS = ("key", "field", "select", "page", "set", "commit", "reset", "suggest", "close")
_NEEDED_MEMBERS = {"select": "number", "page": "by"}
_LONGEST_KEY = 40  # characters


class Server:
    def __init__(self, typist: Typist) -> None:
        self._sessions = Sessions(typist)

    def answer(self, line: bytes | None) -> str:
        """None stands for a line that was too long."""
        request: Message = {}
        try:
            _check(request := _parsed(line))
        except ValueError as error:
            return json_line({"id": request.get("id"), "error": str(error)})
        return json_line({"id": request.get("id")} | self._result(request))

    def _result(self, request: Message) -> Message:
        name = request.get("session", "")
        if request["op"] == "close":
            self._sessions.close(name)
            return {}
        session, is_handled = self._sessions[name], False
        with session.controller.surviving(request["op"]):
            if request["op"] == "suggest":
                return {"suggestions": session.method.suggestions()}
            _describe_field(session, request)
            is_handled = _act(session, request)
        _, erase, commit, notice = session.take_outcome()
        outcome = {"handled": is_handled, "erase": erase, "commit": commit, "notice": visible(notice)}
        return outcome | _view(session)


def _parsed(line: bytes | None) -> Message:
    """No message quotes the request, which may hold what was typed."""
    if line is None:
        raise ValueError(f"the request is over the limit of {limits.REQUEST_BYTES:,} bytes")
    try:
        request = json.loads(line.decode())
    except (ValueError, RecursionError):
        request = None
    if not isinstance(request, dict):
        raise ValueError("a request must be a JSON object, in UTF-8, on one line")
    if type(request.get("id")) not in (int, str, type(None)):
        raise ValueError("id must be a whole number or a string")
    return request


def _check(request: Message) -> None:
    for key in request.keys() & _MEMBER_TYPES:  # other members are for later versions
        kind = _MEMBER_TYPES[key]
        if type(request[key]) is not kind or (kind is int and not -(2**31) <= request[key] < 2**32):
            raise ValueError(f"{key} must be {_TYPE_NAMES[kind]}")
    for key, choices in (("op", _OPERATIONS), ("mode", MODES), ("privacy", _PRIVACIES)):
        if (key in request or key == "op") and request.get(key) not in choices:
            raise ValueError(f"{key} must be one of {', '.join(choices)}")
    if (needed := _NEEDED_MEMBERS.get(request["op"])) and needed not in request:
        raise ValueError(f"{request['op']} needs {needed}")
    if request["op"] == "key" and not (
        0 < len(request.get("key", "")) <= _LONGEST_KEY or request.get("keysym", -1) >= 0
    ):
        raise ValueError("key needs the name of a key, or a keysym")
    if not all(0 <= request.get(key, 0) <= len(request.get("text", "")) for key in ("cursor", "anchor")):
        raise ValueError("cursor and anchor must lie within text")


def _describe_field(session: EditorSession, request: Message) -> None:
    if privacy := request.get("privacy"):
        session.controller.set_privacy(_PRIVACIES[privacy], privacy == "password")
    if "text" in request:
        cursor: int = request.get("cursor", len(request["text"]))
        session.controller.take_text(request["text"], cursor, request.get("anchor", cursor))


def _act(session: EditorSession, request: Message) -> bool:
    controller, method = session.controller, session.method
    match request["op"]:
        case "key" if "key" in request:
            return controller.press("space" if request["key"] == " " else request["key"])
        case "key":
            return controller.press_keysym(
                request["keysym"], request.get("modifiers", 0), request.get("code", 0)
            )
        case "select":
            controller.apply(method.select(request["number"]))
        case "page":
            controller.apply(method.run(Command.NEXT_PAGE if request["by"] > 0 else Command.PREVIOUS_PAGE))
        case "set":
            method.live = request.get("live", method.live)
            controller.apply(method.set_mode(MODES[request["mode"]] if "mode" in request else method.mode))
        case "commit":
            controller.apply(method.finish())
        case "reset":
            controller.field.forget_text()
            controller.interrupted()
    return True


def _view(session: EditorSession) -> Message:
    method, preedit = session.method, session.method.preedit()
    first = preedit.selected // PAGE_SIZE * PAGE_SIZE
    page = preedit.candidates[first : first + PAGE_SIZE]
    return {
        "state": preedit.state,
        "segments": preedit.segments,
        "focus": preedit.focus,
        "cursor": preedit.cursor,
        "hint": visible(preedit.hint),
        "candidates": [visible(choice.text) for choice in page],
        "notes": [visible(choice.note) for choice in page],
        "first": first if page else 0,
        "selected": preedit.selected - first if page else 0,
        "total": len(preedit.candidates),
        "mode": method.mode.name.lower(),
        "live": method.live,
    }
