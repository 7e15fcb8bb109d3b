"""The input method: keys in, outcomes out. It holds what is being typed, and no document."""

from imeengine.engine.backend import Backend
from imeengine.ime.commands import Command
from imeengine.ime.keymap import IDLE, KEYMAP
from imeengine.ime.phrases import words_of
from imeengine.ime.states.base import State
from imeengine.ime.states.converting import Converting
from imeengine.ime.states.idle import Idle
from imeengine.ime.view import Preedit
from imeengine.ime.workspace import Outcome, Workspace
from imeengine.text.output import has_controls
from imeengine.user.store import Store

Scores = list[tuple[str, dict[str, float]]]


class InputMethod:
    """For one thread at a time. A failing plugin or a full disk becomes an outcome's notice."""

    def __init__(
        self, backend: Backend, store: Store | None = None, learns: bool = True, live: bool = True
    ) -> None:
        self._workspace = Workspace(backend, store, learns, live)
        self._state: State = Idle(self._workspace)

    @property
    def live(self) -> bool:
        return self._workspace.live

    @live.setter
    def live(self, live: bool) -> None:
        self._workspace.live = live

    @property
    def replaced(self) -> str:
        """Text that has been erased to be reconverted, and is not committed again yet."""
        return self._state.replaced

    def follow(self, before: str) -> None:
        """Set the text before the cursor. Between calls, outcomes are taken to have been applied to it."""
        self._workspace.before = before

    def press(self, key: str) -> Outcome:
        """Take one character, or a key's name: "space", "f7", "s-left", "c-k"..."""
        if command := KEYMAP[self._state.name].get(key):
            return self.run(command)
        if len(key) == 1 and not has_controls(key):
            return self._enter(self._state.type(key))
        # An idle key would move the cursor away from what is being typed.
        return self._enter(None if self._state.name == IDLE else self._state)

    def run(self, command: Command) -> Outcome:
        if command is Command.TOGGLE_LIVE:
            self.live = not self.live
            return self._enter(self._state)
        return self._enter(self._state.run(command))

    def use(self, backend: Backend) -> Outcome:
        """Go on with another model. What is being typed is converted again."""
        self._workspace.use(backend)
        if isinstance(self._state, Converting):
            self._state.convert_again()
        return self._enter(self._state)

    def preedit(self) -> Preedit:
        return self._state.preedit()

    def scores(self) -> Scores:
        """Return each word being shown, and "" for the end, with each scorer's weighted score for it."""
        words = words_of(self._state.phrases())
        if not words:
            return []
        table = self._workspace.converter.scores(words, self._workspace.context())
        if any(word.bonus for word in words):
            table["bonus"] = [*(word.bonus for word in words), 0.0]
        surfaces = [*(word.surface for word in words), ""]
        return [
            (surface, {name: row[index] for name, row in table.items()})
            for index, surface in enumerate(surfaces)
        ]

    def _enter(self, state: State | None) -> Outcome:
        self._state = (state or self._state).refreshed()
        return self._workspace.take_outcome(handled=state is not None)
