"""The input is shown as phrases, one of which is in focus."""

from collections.abc import Sequence
from contextlib import suppress

from imeengine.engine.phrases import Phrase, words_of
from imeengine.errors import InputError
from imeengine.ime.converting.conversion_editor import ConversionEditor
from imeengine.ime.converting.transliteration import FORMS
from imeengine.ime.keys.commands import SPACES, Command
from imeengine.ime.keys.keymap import CONVERTING, PREDICTING
from imeengine.ime.notes import note_in
from imeengine.ime.states.base import State, Transitions
from imeengine.ime.states.shared import LastCommit, SharedState
from imeengine.ime.view import Choice, Preedit


class Converting(State):
    name = CONVERTING

    def __init__(
        self, shared: SharedState, to: Transitions, conversion: ConversionEditor, replaced: str
    ) -> None:
        super().__init__(shared, to)
        self._composition = conversion.composition
        self.conversion = conversion
        self.replaced = replaced
        self._listed: tuple[list[Phrase], tuple[Choice, ...]] = [], ()

    def convert_again(self) -> None:
        self.conversion = self.shared.convert(self._composition)

    def type(self, character: str) -> State | None:
        if self.conversion.candidates and (number := self.shared.number_of(character)):
            self.conversion.pick(number)
            return self
        return self._commit(len(self.conversion.phrases)).type(character)

    def run(self, command: Command) -> State | None:
        conversion = self.conversion
        match command:
            case Command.COMMIT:
                return self._commit(len(conversion.phrases))
            case Command.COMMIT_TO_FOCUS:
                return self._commit(conversion.focus + 1)
            case Command.COMMIT_FIRST_PHRASE:
                return self._commit(1)
            case Command.CANCEL:
                return self._cancel()
            case Command.DISCARD:
                self.shared.commit(self.replaced)
                return self.to.idle()
            case Command.COMPLETE if conversion.is_completion:
                conversion.step(1)
            case Command.COMPLETE if not self.replaced:
                return self.to.composing(self._composition).refreshed().run(command)
            case _ if command in SPACES:
                return self._commit(len(conversion.phrases)).run(command)
            case Command.BACKSPACE:
                return self._edit_again()
            case Command.NEXT_CANDIDATE | Command.PREVIOUS_CANDIDATE:
                conversion.step(1 if command is Command.NEXT_CANDIDATE else -1)
            case Command.NEXT_PAGE | Command.PREVIOUS_PAGE:
                conversion.turn_page(1 if command is Command.NEXT_PAGE else -1)
            case Command.FOCUS_LEFT | Command.FOCUS_FIRST if conversion.is_completion and conversion.focus:
                with suppress(InputError):  # it would be too long
                    return self._as_if_typed().run(command)
            case Command.FOCUS_LEFT | Command.FOCUS_RIGHT:
                conversion.move_focus(conversion.focus + (1 if command is Command.FOCUS_RIGHT else -1))
            case Command.FOCUS_FIRST | Command.FOCUS_LAST:
                conversion.move_focus(0 if command is Command.FOCUS_FIRST else len(conversion.phrases))
            case Command.SHRINK | Command.GROW:
                conversion.resize(1 if command is Command.GROW else -1)
            case Command.FORGET:
                self._forget()
            case _ if command in FORMS and conversion.is_completion:
                self.convert_again()
                self.conversion.transliterate(command, whole=True)
            case _ if command in FORMS:
                conversion.transliterate(command)
            case _:
                return None
        return self

    def _as_if_typed(self) -> State:
        """Make a prediction part of the reading, so that the phrases before it can be corrected."""
        phrases, composition = self.conversion.phrases, self.shared.new_composition()
        composition.privacy = self._composition.privacy
        composition.insert(Phrase(words_of(phrases)).reading)
        conversion = self.shared.convert(composition, list(phrases))
        conversion.move_focus(len(phrases) - 1)
        return self.to.converting(conversion)

    def key_tables(self) -> Sequence[str]:
        return [PREDICTING, self.name] if self.conversion.is_completion else [self.name]

    def phrases(self) -> list[Phrase]:
        return self.conversion.phrases

    def preedit(self) -> Preedit:
        conversion = self.conversion
        segments = tuple(phrase.text for phrase in conversion.phrases)
        return Preedit(
            self.name,
            segments,
            conversion.focus,
            len("".join(segments[: conversion.focus + 1])),
            self._composition.typed,
            self._choices(),
            conversion.selected,
        )

    def _choices(self) -> tuple[Choice, ...]:
        """A list may have hundreds, and is shown again at every key."""
        if self._listed[0] is not self.conversion.candidates:
            phrases, language = self.conversion.candidates, self.shared.options.language
            self._listed = phrases, tuple(Choice(each.text, note_in(language, each.note)) for each in phrases)
        return self._listed[1]

    def _cancel(self) -> State:
        if self.conversion.is_completion:
            return self.to.composing(self._composition)
        if not self.replaced:
            self._composition.choices.drop(0, len(self._composition.reading))
            return self.to.composing(self._composition, shows_kana=True)
        self.shared.commit(self.replaced)
        return self.to.idle()

    def _edit_again(self) -> State:
        """Go back to the reading, and keep the conversion. Of a lone phrase there is nothing to keep."""
        if len(self.conversion.phrases) == 1 or self.replaced or self.conversion.is_completion:
            return self._cancel()
        self.conversion.keep_as_shown()
        return self.to.composing(self._composition)

    def _forget(self) -> None:
        phrase = self.conversion.focused
        if self.shared.converter.forget(phrase):
            self._composition.choices.drop(*self.conversion.focus_span)
            self.convert_again()
            self.shared.notify(f"Forgot {phrase.text}.")
        else:
            self.shared.notify(f"Nothing was learned about {phrase.text}.")

    def _commit(self, count: int) -> State:
        shared, conversion, context = self.shared, self.conversion, self.conversion.context
        chosen, offered = conversion.split_off(count)
        shared.commit("".join(phrase.text for phrase in chosen))
        privacy = self._composition.privacy = max(self._composition.privacy, shared.privacy)
        receipt = shared.converter.learn(chosen, offered, context, privacy)
        last = LastCommit(self._composition, chosen, receipt, conversion.is_completion)
        shared.remember(None if conversion.phrases else last)
        if not conversion.phrases:
            return self.to.idle()
        self._composition.remove_front(sum(len(phrase.reading) for phrase in chosen))
        self.replaced = ""
        return self
