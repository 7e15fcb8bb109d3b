"""Kana are being typed, and perhaps converted live."""

import copy

from imeengine.errors import InputError
from imeengine.ime.keys.commands import Command
from imeengine.ime.composing.composition import Composition
from imeengine.ime.converting.conversion_editor import Conversion
from imeengine.ime.converting.transliteration import FORMS
from imeengine.ime.keys.keymap import COMPOSING
from imeengine.ime.keys.input_modes import InputMode
from imeengine.engine.phrases import Phrase, text_position, words_of
from imeengine.ime.states import converting, idle
from imeengine.ime.states.base import State
from imeengine.ime.view import Preedit
from imeengine.ime.states.shared import Workspace
from imeengine.text import kana


class Composing(State):
    name = COMPOSING

    def __init__(self, workspace: Workspace, composition: Composition, shows_kana: bool = False) -> None:
        super().__init__(workspace)
        self._composition = composition
        self._shows_kana = shows_kana  # Escape has put the live conversion aside
        self._preview: list[Phrase] = []
        self._suggestions: list[str] | None = None

    def type(self, character: str) -> State:
        composition = self._composition
        try:
            (composition.insert if self.workspace.mode is InputMode.LATIN else composition.type)(character)
        except InputError as error:
            self.workspace.notify(str(error))
        # Kana that were asked for stay while they are being corrected.
        self._shows_kana = self._shows_kana and composition.cursor < len(composition.reading)
        return self

    def run(self, command: Command) -> State | None:
        composition = self._composition
        match command:
            case Command.CONVERT:
                return converting.Converting.of(self.workspace, composition)
            case Command.COMPLETE:
                return self._complete()
            case Command.COMMIT:
                return self._commit()
            case Command.CANCEL:
                return self._cancel()
            case Command.BACKSPACE:
                composition.backspace()
            case Command.DELETE:
                composition.delete()
            case Command.CURSOR_LEFT | Command.CURSOR_RIGHT | Command.CURSOR_START | Command.CURSOR_END:
                self._move_cursor(command)
            case _ if command in FORMS:
                return converting.Converting.of(self.workspace, composition).rewrite_whole(command)
            case _:
                return None
        return self

    def refreshed(self) -> State:
        workspace, composition = self.workspace, self._composition
        if not composition:
            return idle.Idle(workspace)
        workspace.converter.latin_words = composition.latin_words()
        is_live = workspace.live and not self._shows_kana and workspace.mode is not InputMode.KATAKANA
        self._preview = self._converted(composition.likely_reading) if is_live and composition.reading else []
        self._suggestions = None
        return self

    def suggestions(self) -> list[str]:
        workspace, composition = self.workspace, self._composition
        if not workspace.options.suggest or workspace.mode is not InputMode.HIRAGANA or workspace.is_private:
            return []
        if self._suggestions is None and composition.cursor == len(composition.reading):
            self._suggestions = [phrase.text for phrase in self._predicted(in_full=False)[1]]
        return self._suggestions or []

    def _converted(self, reading: str) -> list[Phrase]:
        choices = self._composition.choices
        if reading != self._composition.reading:
            (choices := copy.copy(choices)).follow(reading)
        return self.workspace.converter.convert(
            reading, self.workspace.context(), True, choices.from_position()
        )

    def phrases(self) -> list[Phrase]:
        return self._preview

    def preedit(self) -> Preedit:
        composition = self._composition
        reading, at, pending = composition.reading, composition.cursor, composition.pending
        text, cursor = self._plain(reading), at
        if self._preview:
            text = "".join(phrase.text for phrase in self._preview)
            if pending == "n":
                at, pending = at + 1, ""
            cursor = text_position(words_of(self._preview), at)
        # Inside converted text, the cursor does not show which kana it is at.
        is_inside = self._preview and composition.cursor < len(reading)
        return Preedit(
            self.name,
            (text[:cursor] + pending + text[cursor:],),
            cursor=cursor + len(pending),
            reading=composition.typed,
            hint=f"{reading[: composition.cursor]}{composition.pending}│{reading[composition.cursor :]}"
            if is_inside
            else "",
        )

    def _plain(self, reading: str) -> str:
        return kana.katakana(reading) if self.workspace.mode is InputMode.KATAKANA else reading

    def _move_cursor(self, command: Command) -> None:
        composition = self._composition
        composition.settle()
        targets = {
            Command.CURSOR_LEFT: composition.cursor - 1,
            Command.CURSOR_RIGHT: composition.cursor + 1,
            Command.CURSOR_START: 0,
            Command.CURSOR_END: len(composition.reading),
        }
        composition.move_to(targets[command])

    def _cancel(self) -> State:
        if self._preview and self.preedit().text != self._composition.typed:
            self._shows_kana = True
            return self
        return idle.Idle(self.workspace)

    def _predicted(self, in_full: bool) -> tuple[list[Phrase], list[Phrase]]:
        composition = self._composition
        reading = composition.reading
        shown = self._preview or (self._converted(reading) if reading else [])
        converter, context = self.workspace.converter, self.workspace.context()
        return converter.predict(reading, composition.pending, shown, context, in_full)

    def _complete(self) -> State:
        composition, workspace = self._composition, self.workspace
        if composition.cursor < len(composition.reading):
            composition.finish()
            self.refreshed()
        head, completions = self._predicted(in_full=True)
        if not completions:
            workspace.notify("No completions.")
            return self
        conversion = Conversion(workspace.converter, composition, workspace.context(), head)
        conversion.complete_with(completions)
        return converting.Converting(workspace, composition, conversion)

    def _commit(self) -> State | None:
        converter, reading = self.workspace.converter, self._composition.finish()
        if self._preview:
            phrases = self._converted(reading)
        else:
            phrases = [converter.literal(reading, self._plain(reading), learnable=False)]
        return converting.Converting.of(self.workspace, self._composition, phrases).run(Command.COMMIT)
