"""The input method: keys in, outcomes out. It holds what is being typed, and no document."""

import gc

from imeengine.engine.model import Model
from imeengine.engine.phrases import Phrase, words_of
from imeengine.ime.keys.commands import Command
from imeengine.ime.keys.input_modes import InputMode, mode_after
from imeengine.ime.keys.keymap import ADDING, COMPOSING, IDLE, KEYPAD, OFF
from imeengine.ime.options import Options
from imeengine.ime.states.base import State
from imeengine.ime.states.converting import Converting
from imeengine.ime.states.idle import Idle
from imeengine.ime.states.machine import StateMachine
from imeengine.ime.states.shared import SharedState
from imeengine.ime.view import Outcome, Preedit
from imeengine.text.escaping import has_controls
from imeengine.user.learning.privacy import Privacy
from imeengine.user.store.database import Store

Scores = list[tuple[str, dict[str, float]]]
_OBJECTS_A_COLLECTION = 50_000


class InputMethod:
    """For one thread at a time. A failing plugin or a full disk becomes an outcome's notice."""

    def __init__(self, model: Model, store: Store | None = None, options: Options | None = None) -> None:
        self._shared = SharedState(model, store, options or Options())
        self._to = StateMachine(self._shared)
        self._state = self._to.idle()

    @property
    def live(self) -> bool:
        return self._shared.live

    @live.setter
    def live(self, live: bool) -> None:
        self._shared.live = live

    @property
    def mode(self) -> InputMode:
        return self._shared.mode

    @property
    def state(self) -> str:
        return self._state.name

    @property
    def options(self) -> Options:
        return self._shared.options

    @property
    def replaced(self) -> str:
        """Text that has been erased to be reconverted, and is not committed again yet."""
        return self._state.replaced

    @property
    def before(self) -> str:
        return self._shared.before

    def warm_up(self) -> None:
        """Build the indexes that the first keys would otherwise wait for. For a process that only types.

        It also calms the garbage collector, which the short-lived objects of every key would set off.
        """
        self._shared.converter.warm_up()
        gc.freeze()
        gc.set_threshold(_OBJECTS_A_COLLECTION)

    def follow(self, before: str, selected: int = 0) -> None:
        """Set the text before the cursor, whose last characters may be selected.

        Until the next call, the outcomes are taken to have been applied to it.
        """
        self._shared.follow(before, selected)

    def enter_field(self, can_erase: bool = True, privacy: Privacy = Privacy.ORDINARY) -> None:
        """Say what the field allows. It `can_erase` if its text is known, and that nothing is selected."""
        self._shared.can_erase, self._shared.privacy = can_erase, privacy

    def reset(self) -> None:
        """Start afresh, as the front end has dealt with what was being typed."""
        self._shared.remember(None)
        self._enter(self._to.idle())

    def select(self, number: int) -> Outcome:
        """Choose a candidate by its number on the page, from 1."""
        if isinstance(self._state, Converting):
            self._state.conversion.pick(number)
        return self._enter(self._state)

    def press(self, key: str) -> Outcome:
        """Take one character, or a key's name: "space", "f7", "s-left", "c-k"..."""
        state = self._state
        if key == "space" and self.mode.is_latin and state.name == COMPOSING:
            key = " "
        if command := self._command(key):
            outcome = self.run(command)
            return outcome._replace(handled=outcome.handled or state.name != IDLE)
        if self.mode is InputMode.OFF:
            return self._enter(None)
        if len(key.removeprefix(KEYPAD)) == 1 and not has_controls(key):
            return self._enter(state.type(key))
        if state.name == IDLE:
            return self._enter(None)
        # In the application an editing key would move the cursor away from what is being typed, and a
        # shortcut could close the window with it.
        return self.press(key[2:]) if key.startswith("s-") else self._enter(state)

    def _command(self, key: str) -> Command | None:
        keymap = self._shared.options.keymap
        tables = [OFF] if self.mode is InputMode.OFF else self._state.key_tables()
        return next((keymap[table][key] for table in tables if key in keymap[table]), None)

    def run(self, command: Command) -> Outcome:
        if command is Command.TOGGLE_LIVE:
            self.live = not self.live
            return self._enter(self._state)
        if command is Command.CANCEL_AND_TURN_OFF:
            self._state = self._state.run(Command.DISCARD) or self._state
        if command is Command.ADD_WORD:  # what is being typed is the word
            self._state = self._finished()
        if command is Command.RECONVERT and self.mode is InputMode.OFF:
            self._shared.mode = InputMode.HIRAGANA
        if mode := mode_after(command, self.mode):
            return self.set_mode(mode)
        return self._enter(self._state.run(command))

    def insert_kana(self, text: str) -> Outcome:
        """Take kana that were not typed. Alone, they are shown as they are until Space."""
        state = self._state
        if isinstance(state, Converting):
            state = self._finished()
        if isinstance(state, Idle):
            (composition := self._shared.new_composition()).insert(text)
            return self._enter(self._to.composing(composition, shows_kana=True))
        for letter in text:
            state = state.type(letter) or state
        return self._enter(state)

    def set_mode(self, mode: InputMode) -> Outcome:
        """Hiragana and Latin letters mix in one composition. Any other change of mode commits it."""
        state = self._state
        if mode is not self.mode and not all(
            each is InputMode.HIRAGANA or each.is_latin for each in (mode, self.mode)
        ):
            state = self._finished()
        self._shared.mode = mode
        return self._enter(state)

    def _finished(self) -> State:
        """Commit what is being typed. A word that is being added is given up."""
        return (
            self._state.run(Command.DISCARD if self._state.name == ADDING else Command.COMMIT) or self._state
        )

    def finish(self) -> Outcome:
        return self._enter(self._finished())

    def use(self, model: Model | None = None, options: Options | None = None) -> Outcome:
        """Go on with another model, or other options. What is being typed is converted again."""
        shared = self._shared
        if options and options.live != shared.options.live:
            shared.live = options.live
        shared.options = options or shared.options
        shared.use(model or shared.model)
        if isinstance(self._state, Converting):
            self._state.convert_again()
        return self._enter(self._state)

    def preedit(self) -> Preedit:
        return self._state.preedit()

    def suggestions(self) -> list[str]:
        """Return the first that Tab would offer, if they are worth a glance.

        They are worked out only when asked for, so that a front end can answer the key first.
        """
        return self._state.suggestions()

    def phrases(self) -> list[Phrase]:
        return self._state.phrases()

    def scores(self) -> Scores:
        """Return each word being shown, and "" for the end, with each scorer's weighted score for it."""
        words = words_of(self._state.phrases())
        if not words:
            return []
        table = self._shared.converter.scores(words, self._shared.context())
        surfaces = [*(word.surface for word in words), ""]
        return [
            (surface, {name: row[index] for name, row in table.items()})
            for index, surface in enumerate(surfaces)
        ]

    def _enter(self, state: State | None) -> Outcome:
        with self._shared.reading_store():
            self._state = (state or self._state).refreshed()
        return self._shared.take_outcome(handled=state is not None)
