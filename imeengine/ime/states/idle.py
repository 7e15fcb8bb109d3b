"""Nothing is being typed."""

import re

from imeengine import limits
from imeengine.engine.phrases import Phrase, into_phrases
from imeengine.ime.composing.composition import Composition
from imeengine.ime.keys.commands import SPACES, Command
from imeengine.ime.keys.input_modes import InputMode
from imeengine.ime.keys.keymap import IDLE, KEYPAD
from imeengine.ime.options import AUTO, FULL
from imeengine.ime.states.base import State
from imeengine.ime.view import Preedit
from imeengine.text import kana
from imeengine.text.escaping import has_controls

_CLAUSE_BEFORE_CURSOR = re.compile(r"[^\s。、！？]{1,60}[。、！？]*\Z")


class Idle(State):
    name = IDLE

    def type(self, character: str) -> State | None:
        if character.startswith(KEYPAD) and self.shared.options.keypad == "direct":
            return None
        return self.to.composing(self.shared.new_composition()).type(character)

    def run(self, command: Command) -> State | None:
        match command:
            case Command.INSERT_SPACE:
                return self._insert("\u3000") if self._wants_full_space() else None
            case Command.INSERT_OTHER_SPACE:
                return self._insert(" " if self._wants_full_space() else "\u3000")
            case _ if command in SPACES:
                return self._insert(SPACES[command])
            case Command.UNDO_COMMIT:
                return self._undo_commit()
            case Command.UNLEARN_COMMIT if last := self.shared.last_commit():
                self.shared.converter.unlearn(last.receipt)  # and the key goes on, to erase a character
            case Command.RECONVERT:
                return self._reconvert()
            case Command.ADD_WORD:
                return self.to.adding()
        return None

    def preedit(self) -> Preedit:
        return Preedit(self.name)

    def _wants_full_space(self) -> bool:
        """Unless a setting says which, as in MS-IME, except among Latin text."""
        mode, width = self.shared.mode, self.shared.options.space_width
        if mode in (InputMode.LATIN, InputMode.HALF_KATAKANA, InputMode.WIDE_LATIN):
            return mode is InputMode.WIDE_LATIN
        is_after_latin = "!" <= self.shared.before.rstrip(" ")[-1:] <= "~"
        return not is_after_latin if width == AUTO else width == FULL

    def _insert(self, text: str) -> State:
        self.shared.commit(text)
        return self

    def _undo_commit(self) -> State | None:
        """Just after a commit the key is ours in every application, even one where it can do nothing."""
        shared, last = self.shared, self.shared.last_commit()
        shared.remember(None)
        if not last:
            shared.notify("Nothing to undo.")
            return None
        if not shared.can_erase:
            shared.notify("This application does not let a commit be taken back.")
            return self
        shared.erase(last.text)
        shared.converter.unlearn(last.receipt)
        if last.was_completion:
            return self.to.composing(last.composition, shows_kana=True)
        conversion = shared.convert(last.composition)
        conversion.phrases = last.phrases
        return self.to.converting(conversion)

    def _reconvert(self) -> State:
        """Take up the selection, the last commit or, if the cursor has moved, the clause before it.

        The key never goes on to the application, where a key map's Ctrl-Shift-R would reload a page.
        """
        shared = self.shared
        if not (shared.selection or shared.can_erase):
            shared.notify("Select the text to reconvert. Some applications do not pass a selection on.")
            return self
        if (last := shared.last_commit()) and not last.was_completion:
            return self._take_back(last.composition, last.phrases)
        clause = _CLAUSE_BEFORE_CURSOR.search(shared.before[-80:])
        text = shared.selection or (clause[0] if clause else "")
        if not kana.has_japanese(text):
            shared.notify("Nothing to reconvert.")
            return self
        phrases = into_phrases(shared.converter.model.analyzer.words(text[: limits.COMPOSITION_CHARACTERS]))
        reading, composition = "".join(phrase.reading for phrase in phrases), self.shared.new_composition()
        is_whole = "".join(phrase.text for phrase in phrases) == text and not has_controls(text)
        if not is_whole or len(reading) > limits.COMPOSITION_CHARACTERS:
            shared.notify("This text cannot be reconverted.")
            return self
        composition.insert(reading)
        return self._take_back(composition, phrases)

    def _take_back(self, composition: Composition, phrases: list[Phrase]) -> State:
        text = "".join(phrase.text for phrase in phrases)
        if not self.shared.selection:  # a commit replaces that anyway, and toolkits erase around it unalike
            self.shared.erase(text)
        self.shared.remember(None)
        return self.to.converting(self.shared.convert(composition, list(phrases)), replaced=text)
