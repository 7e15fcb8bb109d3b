"""The input is shown as phrases, one of which is in focus."""

from contextlib import suppress
from typing import Self

from imeengine.errors import InputError
from imeengine.ime.keys.commands import Command
from imeengine.ime.composing.composition import Composition
from imeengine.ime.converting.conversion_editor import Conversion
from imeengine.ime.converting.transliteration import FORMS, next_form
from imeengine.ime.keys.keymap import CONVERTING
from imeengine.engine.phrases import Phrase, words_of
from imeengine.ime.states import composing, idle
from imeengine.ime.states.base import State
from imeengine.ime.view import Choice, Preedit
from imeengine.ime.states.shared import LastCommit, Workspace


class Converting(State):
    name = CONVERTING

    def __init__(self, workspace: Workspace, composition: Composition, conversion: Conversion) -> None:
        super().__init__(workspace)
        self._composition = composition
        self.conversion = conversion

    @classmethod
    def of(cls, workspace: Workspace, composition: Composition, phrases: list[Phrase] | None = None) -> Self:
        """Start with the given phrases, or with the best."""
        converter, context, reading = workspace.converter, workspace.context(), composition.finish()
        converter.latin_words = composition.latin_words()
        kept = composition.choices.from_position()
        phrases = phrases or converter.convert(reading, context, kept=kept, at_space=True)
        return cls(workspace, composition, Conversion(converter, composition, context, phrases))

    def convert_again(self) -> None:
        self.conversion = self.of(self.workspace, self._composition).conversion

    def type(self, character: str) -> State | None:
        if self.conversion.candidates and character in "123456789":
            self.conversion.pick(int(character))
            return self
        return self._commit(len(self.conversion.phrases)).type(character)

    def run(self, command: Command) -> State | None:
        conversion = self.conversion
        match command:
            case Command.COMMIT:
                return self._commit(len(conversion.phrases))
            case Command.COMMIT_TO_FOCUS:
                return self._commit(conversion.focus + 1)
            case Command.CANCEL:
                return self._cancel()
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
                self.rewrite_whole(command)
            case _ if command in FORMS:
                self._rewrite(command, conversion.focused.text)
            case _:
                return None
        return self

    def _as_if_typed(self) -> Self:
        """Make a prediction part of the reading, so that the phrases before it can be corrected."""
        phrases, composition = self.conversion.phrases, self.workspace.new_composition()
        composition.insert(Phrase(words_of(phrases)).reading)
        state = self.of(self.workspace, composition, list(phrases))
        state.conversion.move_focus(len(phrases) - 1)
        return state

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
            tuple(Choice(phrase.text, phrase.note) for phrase in conversion.candidates),
            conversion.selected,
        )

    def rewrite_whole(self, command: Command) -> Self:
        self.conversion.phrases = [Phrase(words_of(self.conversion.phrases))]
        self._rewrite(command, "")
        return self

    def _rewrite(self, command: Command, shown: str) -> None:
        reading, keys = self.conversion.focused.reading, self._composition.keys(*self.conversion.focus_span)
        text = next_form(command, reading, keys, shown)
        self.conversion.replace(self.workspace.converter.literal(reading, text))

    def _cancel(self) -> State:
        if self.conversion.is_completion:
            return composing.Composing(self.workspace, self._composition)
        if not self.replaced:
            self._composition.choices.drop(0, len(self._composition.reading))
            return composing.Composing(self.workspace, self._composition, shows_kana=True)
        self.workspace.commit(self.replaced)
        return idle.Idle(self.workspace)

    def _edit_again(self) -> State:
        """Go back to the reading, and keep the conversion. Of a lone phrase there is nothing to keep."""
        if len(self.conversion.phrases) == 1 or self.replaced or self.conversion.is_completion:
            return self._cancel()
        self.conversion.keep_as_shown()
        return composing.Composing(self.workspace, self._composition)

    def _forget(self) -> None:
        phrase = self.conversion.focused
        if self.workspace.converter.forget(phrase):
            self._composition.choices.drop(*self.conversion.focus_span)
            self.convert_again()
            self.workspace.notify(f"Forgot {phrase.text}.")
        else:
            self.workspace.notify(f"Nothing was learned about {phrase.text}.")

    def _commit(self, count: int) -> State:
        workspace, conversion, context = self.workspace, self.conversion, self.conversion.context
        chosen, offered = conversion.split_off(count)
        workspace.commit("".join(phrase.text for phrase in chosen))
        receipt = {} if workspace.is_private else workspace.converter.learn(chosen, offered, context)
        last = LastCommit(self._composition, chosen, receipt, conversion.is_completion)
        workspace.remember(None if conversion.phrases else last)
        if not conversion.phrases:
            return idle.Idle(workspace)
        self._composition.remove_front(sum(len(phrase.reading) for phrase in chosen))
        self.replaced = ""
        return self
