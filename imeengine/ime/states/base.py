"""What every state can be asked."""

from abc import ABC, abstractmethod
from typing import ClassVar

from imeengine.ime.keys.commands import Command
from imeengine.engine.phrases import Phrase
from imeengine.ime.view import Preedit
from imeengine.ime.states.shared import Workspace


class State(ABC):
    """`type` and `run` return the next state, or None to leave the key to the application."""

    name: ClassVar[str]
    replaced = ""
    """Text that was taken back for reconversion, and that cancelling would restore."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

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

    def refreshed(self) -> "State":
        """Called once after each key."""
        return self
