"""Nothing is being typed."""

import re

from imeengine import limits
from imeengine.ime.keys.commands import Command
from imeengine.ime.composing.composition import Composition
from imeengine.ime.keys.keymap import IDLE
from imeengine.ime.keys.input_modes import InputMode
from imeengine.engine.phrases import Phrase, into_phrases
from imeengine.ime.states import composing, converting
from imeengine.ime.states.base import State
from imeengine.ime.view import Preedit
from imeengine.text import kana
from imeengine.text.escaping import has_controls

_CLAUSE_BEFORE_CURSOR = re.compile(r"[^\s。、！？]{1,60}[。、！？]*\Z")


class Idle(State):
    name = IDLE

    def type(self, character: str) -> State | None:
        return composing.Composing(self.workspace, self.workspace.new_composition()).type(character)

    def run(self, command: Command) -> State | None:
        match command:
            case Command.INSERT_SPACE:
                return self._insert_space()
            case Command.UNDO_COMMIT if self.workspace.can_erase:
                return self._undo_commit()
            case Command.RECONVERT if self.workspace.can_erase:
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
        workspace.converter.unlearn(last.receipt)
        if last.was_completion:
            return composing.Composing(workspace, last.composition, shows_kana=True)
        state = converting.Converting.of(workspace, last.composition)
        state.conversion.phrases = last.phrases
        return state

    def _reconvert(self) -> State | None:
        """Take up the selection, the last commit or, if the cursor has moved, the clause before it."""
        workspace = self.workspace
        if (last := workspace.last_commit()) and not last.was_completion:
            return self._take_back(last.composition, last.phrases)
        clause = _CLAUSE_BEFORE_CURSOR.search(workspace.before[-80:])
        text = workspace.selection or (clause[0] if clause else "")
        if not kana.has_japanese(text):
            workspace.notify("Nothing to reconvert.")
            return None
        phrases = into_phrases(workspace.converter.backend.analyze(text[: limits.COMPOSITION_CHARACTERS]))
        reading, composition = "".join(phrase.reading for phrase in phrases), self.workspace.new_composition()
        is_whole = "".join(phrase.text for phrase in phrases) == text and not has_controls(text)
        if not is_whole or len(reading) > limits.COMPOSITION_CHARACTERS:
            workspace.notify("This text cannot be reconverted.")
            return None
        composition.insert(reading)
        return self._take_back(composition, phrases)

    def _take_back(self, composition: Composition, phrases: list[Phrase]) -> State:
        text = "".join(phrase.text for phrase in phrases)
        self.workspace.erase(text)
        self.workspace.remember(None)
        state = converting.Converting.of(self.workspace, composition, list(phrases))
        state.replaced = text
        return state
