"""The input method: keys in, outcomes out. It holds what is being typed, and no document."""

import gc

from imeengine.engine.backend import Backend
from imeengine.ime.keys.commands import Command
from imeengine.ime.keys.keymap import COMPOSING, IDLE, OFF
from imeengine.ime.keys.input_modes import InputMode, mode_after
from imeengine.ime.options import Options
from imeengine.engine.phrases import Phrase, words_of
from imeengine.ime.states.base import State
from imeengine.ime.states.composing import Composing
from imeengine.ime.states.converting import Converting
from imeengine.ime.states.idle import Idle
from imeengine.ime.view import Preedit
from imeengine.ime.states.shared import Outcome, Workspace
from imeengine.text.escaping import has_controls
from imeengine.user.store.database import Store

Scores = list[tuple[str, dict[str, float]]]
_OBJECTS_A_COLLECTION = 50_000


class InputMethod:
    """For one thread at a time. A failing plugin or a full disk becomes an outcome's notice."""

    def __init__(self, backend: Backend, store: Store | None = None, options: Options | None = None) -> None:
        self._workspace = Workspace(backend, store, options or Options())
        self._state: State = Idle(self._workspace)

    @property
    def live(self) -> bool:
        return self._workspace.live

    @live.setter
    def live(self, live: bool) -> None:
        self._workspace.live = live

    @property
    def mode(self) -> InputMode:
        return self._workspace.mode

    @property
    def replaced(self) -> str:
        """Text that has been erased to be reconverted, and is not committed again yet."""
        return self._state.replaced

    @property
    def before(self) -> str:
        return self._workspace.before

    def warm_up(self) -> None:
        """Build the indexes that the first keys would otherwise wait for. For a process that only types.

        It also calms the garbage collector, which the short-lived objects of every key would set off.
        """
        self._workspace.converter.warm_up()
        gc.freeze()
        gc.set_threshold(_OBJECTS_A_COLLECTION)

    def follow(self, before: str, selected: int = 0) -> None:
        """Set the text before the cursor, whose last characters may be selected.

        Until the next call, the outcomes are taken to have been applied to it.
        """
        self._workspace.follow(before, selected)

    def enter_field(self, can_erase: bool = True, is_private: bool = False) -> None:
        """Say what the field allows. Undo and reconversion must erase; nothing private is learned."""
        self._workspace.can_erase, self._workspace.is_private = can_erase, is_private

    def reset(self) -> None:
        """Start afresh, as the front end has dealt with what was being typed."""
        self._workspace.remember(None)
        self._enter(Idle(self._workspace))

    def select(self, number: int) -> Outcome:
        """Choose a candidate by its number on the page, from 1."""
        if isinstance(self._state, Converting):
            self._state.conversion.pick(number)
        return self._enter(self._state)

    def press(self, key: str) -> Outcome:
        """Take one character, or a key's name: "space", "f7", "s-left", "c-k"..."""
        state = self._state
        keymap = self._workspace.options.keymap[OFF if self.mode is InputMode.OFF else state.name]
        if key == "space" and self.mode is InputMode.LATIN and state.name == COMPOSING:
            key = " "
        if command := keymap.get(key):
            outcome = self.run(command)
            return outcome._replace(handled=outcome.handled or state.name != IDLE)
        if self.mode is InputMode.OFF or key.startswith("c-"):
            return self._enter(None)
        if len(key) == 1 and not has_controls(key):
            return self._enter(state.type(key))
        if state.name == IDLE:
            return self._enter(None)
        # An editing key that reached the application would move its cursor away from what is being typed.
        return self.press(key[2:]) if key.startswith("s-") else self._enter(state)

    def run(self, command: Command) -> Outcome:
        if command is Command.TOGGLE_LIVE:
            self.live = not self.live
            return self._enter(self._state)
        if mode := mode_after(command, self.mode):
            return self.set_mode(mode)
        return self._enter(self._state.run(command))

    def insert_kana(self, text: str) -> Outcome:
        """Take kana that were not typed. Alone, they are shown as they are until Space."""
        state = self._state
        if isinstance(state, Converting):
            state = state.run(Command.COMMIT) or state
        if isinstance(state, Idle):
            (composition := self._workspace.new_composition()).insert(text)
            return self._enter(Composing(self._workspace, composition, shows_kana=True))
        for letter in text:
            state = state.type(letter) or state
        return self._enter(state)

    def set_mode(self, mode: InputMode) -> Outcome:
        """Hiragana and Latin letters mix in one composition. Any other change of mode commits it."""
        state = self._state
        if mode is not self.mode and {mode, self.mode} != {InputMode.HIRAGANA, InputMode.LATIN}:
            state = state.run(Command.COMMIT) or state
        self._workspace.mode = mode
        return self._enter(state)

    def use(self, backend: Backend) -> Outcome:
        """Go on with another model. What is being typed is converted again."""
        self._workspace.use(backend)
        if isinstance(self._state, Converting):
            self._state.convert_again()
        return self._enter(self._state)

    def preedit(self) -> Preedit:
        return self._state.preedit()

    def suggestions(self) -> list[str]:
        """Return the first that Tab would offer, if they are worth a glance.

        They are worked out only when asked for, so that a front end can answer the key first.
        """
        with self._workspace.reading_store():
            return self._state.suggestions()

    def phrases(self) -> list[Phrase]:
        return self._state.phrases()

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
        with self._workspace.reading_store():
            self._state = (state or self._state).refreshed()
        return self._workspace.take_outcome(handled=state is not None)
