"""Makes the states. They lead to one another through this, so none imports another."""

from imeengine.ime.composing.composition import Composition
from imeengine.ime.converting.conversion_editor import ConversionEditor
from imeengine.ime.states.adding import Adding
from imeengine.ime.states.base import State
from imeengine.ime.states.composing import Composing
from imeengine.ime.states.converting import Converting
from imeengine.ime.states.idle import Idle
from imeengine.ime.states.shared import SharedState


class StateMachine:
    def __init__(self, shared: SharedState) -> None:
        self._shared = shared

    def idle(self) -> State:
        return Idle(self._shared, self)

    def adding(self) -> State:
        return Adding(self._shared, self)

    def composing(self, composition: Composition, shows_kana: bool = False) -> State:
        return Composing(self._shared, self, composition, shows_kana)

    def converting(self, conversion: ConversionEditor, replaced: str = "") -> State:
        return Converting(self._shared, self, conversion, replaced)
