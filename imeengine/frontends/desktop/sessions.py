"""An input method for each buffer or field of an editor."""

from collections.abc import Hashable

from imeengine import limits
from imeengine.frontends.desktop.controller import Controller
from imeengine.frontends.desktop.typist import Typist
from imeengine.ime.keys.keymap import IDLE
from imeengine.ime.view import Outcome


class EditorSession:
    """It adds up the outcomes of one request."""

    def __init__(self, typist: Typist) -> None:
        self.method, before_key = typist.new_method()
        self.controller = Controller(self.method, self._add, before_key)
        self._outcome = Outcome(False)

    def _add(self, outcome: Outcome) -> None:
        _, erased, committed, notice = self._outcome
        kept = committed[: max(0, len(committed) - outcome.erase)]
        erased += outcome.erase - (len(committed) - len(kept))
        self._outcome = Outcome(outcome.handled, erased, kept + outcome.commit, outcome.notice or notice)

    def take_outcome(self) -> Outcome:
        outcome, self._outcome = self._outcome, Outcome(False)
        return outcome


class Sessions:
    """A session begins when it is first named."""

    def __init__(self, typist: Typist) -> None:
        self._typist = typist
        self._sessions: dict[Hashable, EditorSession] = {}

    def __getitem__(self, name: Hashable) -> EditorSession:
        session = self._sessions.pop(name, None) or EditorSession(self._typist)
        if len(self._sessions) >= limits.SESSIONS:  # one with nothing being typed goes first
            self.close(min(self._sessions, key=lambda other: self._sessions[other].method.state != IDLE))
        self._sessions[name] = session
        return session

    def close(self, name: Hashable) -> None:
        self._sessions.pop(name, None)
