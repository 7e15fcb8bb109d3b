"""Answers mozc.el's requests. It gives up on any that takes over a second, so the model loads meanwhile."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cached_property
from itertools import count
from typing import Any

from imeengine.frontends.desktop.sessions import EditorSession, Sessions
from imeengine.frontends.desktop.typist import Typist
from imeengine.frontends.emacs.expressions import Symbol, tokens, written
from imeengine.frontends.emacs.keys import key_name
from imeengine.ime.converting.conversion_editor import PAGE_SIZE
from imeengine.ime.keys.keymap import ADDING, CONVERTING, IDLE
from imeengine.ime.view import Preedit
from imeengine.text.escaping import visible

GREETING = written({"mozc-emacs-helper": True, "version": "1", "config": {"preedit-method": Symbol("roman")}})
Fields = dict[str, Any]
_PATIENCE_SECONDS = 0.6


class Helper:
    def __init__(self, make_typist: Callable[[], Typist]) -> None:
        self._typist = ThreadPoolExecutor(1).submit(make_typist)
        self._numbers = count(1)
        self._early_keys: dict[int, list[str]] = {}

    @cached_property
    def _sessions(self) -> Sessions:
        return Sessions(self._typist.result())

    def answer(self, line: bytes | None) -> str:
        """None stands for a line that was too long."""
        try:
            event, number, output = self._result(tokens((line or b"").decode()))
        except ValueError:  # its message could quote what was typed
            return written({"error": Symbol("scan-error"), "message": "the request was not understood"})
        return written({"emacs-event-id": event, "emacs-session-id": number, "output": output})

    def _result(self, items: list[str]) -> tuple[int, int, Fields]:
        match items:
            case event, "CreateSession":
                return int(event), next(self._numbers), {}
            case event, "DeleteSession", number:
                self._early_keys.pop(int(number), None)
                if self._typist.done():
                    self._sessions.close(int(number))
                return int(event), int(number), {}
            case event, "SendKey", number, *key if key:
                return int(event), int(number), self._press(int(number), key_name(key))
        raise ValueError

    def _press(self, number: int, key: str) -> Fields:
        keys = [*self._early_keys.pop(number, ()), key]
        if not wait([self._typist], _PATIENCE_SECONDS).done:
            return self._hold(number, keys)
        session, is_handled = self._sessions[number], False
        with session.controller.surviving("SendKey"):
            is_handled = [session.controller.press(each) for each in keys][-1]
        return _output(session, is_handled)

    def _hold(self, number: int, keys: list[str]) -> Fields:
        """Until the model is there, keys are shown as they are."""
        if len(keys[0]) > 1:
            return {"consumed": False}
        self._early_keys[number] = keys
        text = "".join(key for key in keys if len(key) == 1)
        return {"consumed": True, "preedit": _preedit(Preedit("", (text,), cursor=len(text)))}


def _output(session: EditorSession, is_handled: bool) -> Fields:
    """A key that is not consumed takes the preedit and the result with it."""
    outcome, preedit = session.take_outcome(), session.method.preedit()
    output: Fields = {"consumed": is_handled or bool(outcome.commit) or preedit.state != IDLE}
    if outcome.commit:
        output["result"] = {"type": Symbol("string"), "value": outcome.commit}
    if preedit.state == ADDING:
        preedit = preedit._replace(segments=(f" [{preedit.hint}]",))
    if preedit.segments:
        output["preedit"] = _preedit(preedit)
    if preedit.candidates:
        output["candidates"] = _window(preedit)
    elif rows := [outcome.notice] if outcome.notice and preedit.segments else session.method.suggestions():
        listed = [{"index": index, "value": visible(text)} for index, text in enumerate(rows)]
        output["candidates"] = {"size": len(rows), "category": Symbol("suggestion"), "candidate": listed}
    return output


def _preedit(preedit: Preedit) -> Fields:
    def mark(index: int) -> Symbol:
        return Symbol("highlight" if preedit.state == CONVERTING and index == preedit.focus else "underline")

    segments = [
        {"annotation": mark(index), "value": text, "value-length": len(text)}
        for index, text in enumerate(preedit.segments)
    ]
    return {"cursor": preedit.cursor, "segment": segments}


def _window(preedit: Preedit) -> Fields:
    first, rows = preedit.selected // PAGE_SIZE * PAGE_SIZE, []
    for number, (text, note) in enumerate(preedit.candidates[first : first + PAGE_SIZE]):
        annotation = {"shortcut": str(number + 1)} | ({"description": visible(note)} if note else {})
        rows.append({"index": first + number, "value": visible(text), "annotation": annotation})
    return {
        "focused-index": preedit.selected,
        "size": len(preedit.candidates),
        "category": Symbol("conversion"),
        "footer": {"index-visible": True},
        "candidate": rows,
    }
