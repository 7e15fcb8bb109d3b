"""Kana are being typed, and perhaps converted live."""

import copy
from collections.abc import Sequence

from imeengine.engine.phrases import Phrase, text_position, words_of
from imeengine.errors import InputError
from imeengine.ime.composing.composition import Composition
from imeengine.ime.converting.conversion_editor import ConversionEditor
from imeengine.ime.converting.transliteration import FORMS
from imeengine.ime.keys.commands import SPACES, Command
from imeengine.ime.keys.input_modes import InputMode
from imeengine.ime.keys.keymap import COMPOSING, SUGGESTING
from imeengine.ime.states.base import State, Transitions
from imeengine.ime.states.shared import SharedState
from imeengine.ime.view import Preedit
from imeengine.text import kana
from imeengine.user.learning.privacy import Privacy


class Composing(State):
    name = COMPOSING

    def __init__(
        self, shared: SharedState, to: Transitions, composition: Composition, shows_kana: bool
    ) -> None:
        super().__init__(shared, to)
        self._composition = composition
        self._shows_kana = shows_kana  # Escape has put the live conversion aside
        self._preview: list[Phrase] = []
        self._suggestions: list[str] | None = None

    def type(self, character: str) -> State:
        composition = self._composition
        self.shared.type_into(composition, character)
        # Kana that were asked for stay while they are being corrected.
        self._shows_kana = self._shows_kana and composition.cursor < len(composition.reading)
        return self

    def run(self, command: Command) -> State | None:
        composition = self._composition
        match command:
            case Command.CONVERT:
                return self.to.converting(self.shared.convert(composition))
            case Command.COMPLETE:
                return self._complete()
            case Command.COMMIT:
                return self._commit()
            case Command.COMMIT_SUGGESTION if self.suggestions():
                return self._complete().run(Command.COMMIT)
            case Command.CANCEL:
                return self._cancel()
            case Command.DISCARD:
                return self.to.idle()
            case _ if command in SPACES:
                return self._insert_space(SPACES[command])
            case Command.BACKSPACE:
                composition.backspace()
            case Command.DELETE:
                composition.delete()
            case Command.CURSOR_LEFT | Command.CURSOR_RIGHT | Command.CURSOR_START | Command.CURSOR_END:
                self._move_cursor(command)
            case _ if command in FORMS:
                conversion = self.shared.convert(composition)
                conversion.transliterate(command, whole=True)
                return self.to.converting(conversion)
            case _:
                return None
        return self

    def _insert_space(self, space: str) -> State:
        try:
            self._composition.insert(space)
        except InputError as error:
            self.shared.notify(str(error))
        return self

    def refreshed(self) -> State:
        shared, composition = self.shared, self._composition
        if not composition:
            return self.to.idle()
        composition.privacy = max(composition.privacy, shared.privacy)
        shared.converter.follow(composition)
        is_live = shared.live and not self._shows_kana and not shared.mode.is_katakana
        self._preview = self._converted(composition.likely_reading) if is_live and composition.reading else []
        self._suggestions = None
        return self

    def key_tables(self) -> Sequence[str]:
        # Suggestions take time to work out, and few key maps have keys for them.
        is_suggesting = self.shared.options.keymap[SUGGESTING] and self.suggestions()
        return [SUGGESTING, self.name] if is_suggesting else [self.name]

    def suggestions(self) -> list[str]:
        shared, composition = self.shared, self._composition
        is_private = composition.privacy is Privacy.PRIVATE
        if not shared.options.suggest or shared.mode is not InputMode.HIRAGANA or is_private:
            return []
        if self._suggestions is None and composition.cursor == len(composition.reading):
            self._suggestions = [phrase.text for phrase in self._predicted(in_full=False)[1]]
        return self._suggestions or []

    def _converted(self, reading: str) -> list[Phrase]:
        choices = self._composition.choices
        if reading != self._composition.reading:
            (choices := copy.copy(choices)).follow(reading)
        return self.shared.converter.convert(reading, self.shared.context(), True, choices.from_position())

    def phrases(self) -> list[Phrase]:
        return self._preview

    def preedit(self) -> Preedit:
        composition = self._composition
        reading, at, pending = composition.reading, composition.cursor, composition.pending
        if not self._preview:
            text = self._plain(reading)
            cursor = at if len(text) == len(reading) else len(self._plain(reading[:at]))
        else:
            words = words_of(self._preview)
            text = Phrase(words).text
            if pending == "n":
                at, pending = at + 1, ""
            cursor = len(text) if composition.cursor == len(reading) else text_position(words, at)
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
        if self.shared.mode is InputMode.HALF_KATAKANA:
            return kana.half_width(reading)
        text = self.shared.converter.as_kana(reading)
        return kana.katakana(text) if self.shared.mode is InputMode.KATAKANA else text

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
        if self._preview and self.preedit().text != self._plain(self._composition.typed):
            self._shows_kana = True
            return self
        return self.to.idle()

    def _predicted(self, in_full: bool) -> tuple[list[Phrase], list[Phrase]]:
        composition = self._composition
        reading = composition.reading
        with self.shared.reading_store():
            shown = self._preview or (self._converted(reading) if reading else [])
            converter, context = self.shared.converter, self.shared.context()
            return converter.predict(reading, composition.pending, shown, context, in_full)

    def _complete(self) -> State:
        composition, shared = self._composition, self.shared
        if composition.cursor < len(composition.reading):
            composition.finish()
            self.refreshed()
        head, completions = self._predicted(in_full=True)
        if not completions:
            shared.notify("No completions.")
            return self
        conversion = ConversionEditor(shared.converter, composition, shared.context(), head)
        conversion.complete_with(completions)
        return self.to.converting(conversion)

    def _commit(self) -> State | None:
        converter, reading = self.shared.converter, self._composition.finish()
        if self._preview:
            phrases = self._converted(reading)
        else:
            phrases = [converter.literal(reading, self._plain(reading), learnable=False)]
        return self.to.converting(self.shared.convert(self._composition, phrases)).run(Command.COMMIT)
