"""The selection, or the text before the cursor, is being given a reading for the user's dictionary.

It shows in the hint and not in the field, where a preedit would erase a selection or be committed by a click.
"""

import re

from imeengine.errors import ImeError
from imeengine.ime.keys.commands import Command
from imeengine.ime.keys.keymap import ADDING
from imeengine.ime.notes import is_japanese
from imeengine.ime.states.base import State, Transitions
from imeengine.ime.states.shared import SharedState
from imeengine.ime.view import Preedit
from imeengine.user.dictionary.dictionary import ADDED, UserWord

_PARTS_OF_SPEECH = ("名詞", "人名", "地名", "固有名詞", "短縮よみ")
_LAST_WORD = re.compile(r"(?:[^\sぁ-ゖ、。，．！？「」]+|[ぁ-ゖー]+|\S)\Z")
_LONGEST = 100  # characters before the cursor
_PROMPTS = {
    False: "Add {word}: type its reading ▸ {reading}│  ({part})  Enter add, Esc cancel, Tab kind, ←→ extent",
    True: "単語登録 {word} よみ ▸ {reading}│  ({part})  Enter 登録、Esc 取消、Tab 品詞、←→ 範囲",
}


class Adding(State):
    name = ADDING

    def __init__(self, shared: SharedState, to: Transitions) -> None:
        super().__init__(shared, to)
        self._reading, self._part = shared.new_composition(), 0
        self._text = shared.selection or shared.before[-_LONGEST:].rpartition("\n")[2]
        last, word = shared.last_commit(), _LAST_WORD.search(self._text)
        # A name is often put together from several commits, of a kanji each.
        self._length = len(shared.selection) or max(
            len(last.text) if last else 0, len(word[0]) if word else 0
        )

    @property
    def _word(self) -> str:
        return self._text[-self._length :]

    def refreshed(self) -> State:
        if self._length:
            return self
        self.shared.notify("Type or select a word first, and then add it.")
        return self.to.idle()

    def type(self, character: str) -> State:
        self.shared.type_into(self._reading, character)
        return self

    def run(self, command: Command) -> State:
        match command:
            case Command.COMMIT if self._reading:
                return self._add()
            case Command.CANCEL | Command.DISCARD:
                return self.to.idle()
            case Command.BACKSPACE:
                self._reading.backspace()
            case Command.COMPLETE:
                self._part = (self._part + 1) % len(_PARTS_OF_SPEECH)
            case Command.CURSOR_LEFT | Command.CURSOR_RIGHT:
                length = self._length + (1 if command is Command.CURSOR_LEFT else -1)
                self._length = max(1, min(length, len(self._text)))
        return self

    def _add(self) -> State:
        word = UserWord(self._reading.finish(), self._word, _PARTS_OF_SPEECH[self._part], priority=ADDED)
        try:
            self.shared.add_word(word)
            self.shared.notify(f"Added {word.reading} → {word.surface}.")
        except ImeError as error:
            self.shared.notify(f"Not added: {error}.")
        return self.to.idle()

    def preedit(self) -> Preedit:
        prompt = _PROMPTS[is_japanese(self.shared.options.language)]
        shown = {"word": self._word, "reading": self._reading.typed, "part": _PARTS_OF_SPEECH[self._part]}
        return Preedit(self.name, hint=prompt.format(**shown))
