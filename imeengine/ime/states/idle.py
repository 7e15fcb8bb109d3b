"""Nothing is being typed."""

import re

from imeengine.ime.commands import Command
from imeengine.ime.composition import Composition
from imeengine.ime.keymap import IDLE
from imeengine.ime.modes import InputMode
from imeengine.ime.phrases import Phrase, into_phrases
from imeengine.ime.states import composing, converting
from imeengine.ime.states.base import State
from imeengine.ime.view import Preedit

_CLAUSE_BEFORE_CURSOR = re.compile(r"[^\s。、！？]{1,60}[。、！？]*\Z")


class Idle(State):
    name = IDLE

    def type(self, character: str) -> State | None:
        return composing.Composing(self.workspace, Composition()).type(character)

    def run(self, command: Command) -> State | None:
        match command:
            case Command.INSERT_SPACE:
                return self._insert_space()
            case Command.UNDO_COMMIT:
                return self._undo_commit()
            case Command.RECONVERT:
                return self._reconvert()
        return None

    def preedit(self) -> Preedit:
        return Preedit(self.name)

    def _insert_space(self) -> State | None:
        """Full width, as in MS-IME, except among Latin text."""
        if self.workspace.mode is InputMode.LATIN or "!" <= self.workspace.before.rstrip(" ")[-1:] <= "~":
            return None
        self.workspace.commit("\u3000")
        return self

    def _undo_commit(self) -> State | None:
        workspace, last = self.workspace, self.workspace.last_commit()
        workspace.remember(None)
        if not last:
            workspace.notify("Nothing to undo.")
            return None
        workspace.erase(last.text)
        workspace.converter.unlearn_since(last.moment)
        state = converting.Converting.of(workspace, last.composition)
        state.conversion.phrases = last.phrases
        return state

    def _reconvert(self) -> State | None:
        """Take up the last commit again or, if the cursor has moved, the clause before the cursor."""
        if last := self.workspace.last_commit():
            return self._take_back(last.composition, last.phrases)
        if not (clause := _CLAUSE_BEFORE_CURSOR.search(self.workspace.before[-80:])):
            self.workspace.notify("Nothing to reconvert.")
            return None
        phrases = into_phrases(self.workspace.converter.backend.analyze(clause[0]))
        composition = Composition()
        if "".join(phrase.text for phrase in phrases) != clause[0]:
            self.workspace.notify("This text cannot be reconverted.")
            return None
        composition.insert("".join(phrase.reading for phrase in phrases))
        return self._take_back(composition, phrases)

    def _take_back(self, composition: Composition, phrases: list[Phrase]) -> State:
        text = "".join(phrase.text for phrase in phrases)
        self.workspace.erase(text)
        self.workspace.remember(None)
        state = converting.Converting.of(self.workspace, composition, list(phrases))
        state.replaced = text
        return state
