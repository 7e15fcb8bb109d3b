"""What every state can be asked."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Protocol

from imeengine.engine.phrases import Phrase
from imeengine.ime.composing.composition import Composition
from imeengine.ime.converting.conversion_editor import ConversionEditor
from imeengine.ime.keys.commands import Command
from imeengine.ime.states.shared import SharedState
from imeengine.ime.view import Preedit


class Transitions(Protocol):
    """The states that a state can lead to."""

    def idle(self) -> "State": ...
    def adding(self) -> "State": ...
    def composing(self, composition: Composition, shows_kana: bool = False) -> "State": ...
    def converting(self, conversion: ConversionEditor, replaced: str = "") -> "State": ...


class State(ABC):
    """`type` and `run` return the next state, or None to leave the key to the application."""

    name: ClassVar[str]
    replaced = ""
    """Text that was taken back for reconversion, and that cancelling would restore."""

    def __init__(self, shared: SharedState, to: Transitions) -> None:
        self.to = to
        self.shared = shared

    @abstractmethod
    def type(self, character: str) -> "State | None": ...

    @abstractmethod
    def run(self, command: Command) -> "State | None": ...

    @abstractmethod
    def preedit(self) -> Preedit: ...

    def phrases(self) -> list[Phrase]:
        """Return the conversion that is shown, if any."""
        return []

    def suggestions(self) -> list[str]:
        return []

    def key_tables(self) -> Sequence[str]:
        """Name the tables of the key map that apply now. The first that has a key decides."""
        return [self.name]

    def refreshed(self) -> "State":
        """Called once after each key."""
        return self
