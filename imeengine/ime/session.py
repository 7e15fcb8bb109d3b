"""The typing state machine. A front end sends it keys and draws its view."""

import re
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from imeengine.engine.engine import Engine, model_of
from imeengine.errors import ImeError
from imeengine.ime.candidates import literal
from imeengine.ime.composition import Composition
from imeengine.ime.conversion import Conversion
from imeengine.ime.converter import Converter
from imeengine.ime.document import Document
from imeengine.ime.keymap import COMPOSING, CONVERTING, IDLE, KEYMAP
from imeengine.ime.phrases import Phrase, into_phrases, words_of
from imeengine.ime.view import Choice, View
from imeengine.lexicon.word import Word
from imeengine.plugin_api.kinds import CandidateSource, Loaded
from imeengine.text import kana
from imeengine.text.output import has_controls
from imeengine.user.data import UserData, store_of

_CLAUSE_BEFORE_CURSOR = re.compile(r"[^\s。、！？]{1,60}[。、！？]*\Z")
_TYPABLE = re.compile("[ぁ-ゖーa-z'、。,.-]+")


class _Commit(NamedTuple):
    """What undoing a commit needs."""

    composition: Composition
    phrases: list[Phrase]
    before: str
    after_commit: str
    moment: float


class _FunctionSource(CandidateSource):
    def __init__(self, function: Callable[[str], Iterable[tuple[str, str]]]) -> None:
        self._function = function

    def candidates(self, reading: str) -> Iterable[tuple[str, str]]:
        return self._function(reading)


class Session:
    """One person's typing. It knows nothing of terminals, and is for one thread at a time.

    With `user`, it applies that user's dictionary and, unless `learn` is false, learns. Each of `sources`
    maps a reading to more candidates, as (text, note) pairs.

    >>> session = Session(Engine.load())
    >>> for key in [*"kanji", "space", "f7", "enter"]:
    ...     session.press(key)
    >>> session.text
    'カンジ'
    """

    def __init__(
        self,
        engine: Engine,
        user: UserData | None = None,
        *,
        learn: bool = True,
        live: bool = True,
        sources: Iterable[Callable[[str], Iterable[tuple[str, str]]]] = (),
    ) -> None:
        self.live = live
        """Whether text is converted as it is typed."""
        self._store = store = store_of(user) if user else None
        self._learns = learn
        self._notices: list[str] = []
        self._sources = [Loaded("sources", _FunctionSource(source), 1.0) for source in sources]
        self._converter = self._make_converter(engine)
        self._document = Document()
        self._composition = Composition()
        self._conversion: Conversion | None = None
        self._preview: list[Phrase] = []
        self._shows_kana = False  # Escape or a cursor key has put the live conversion aside
        self._replaced = ""  # committed text that is being reconverted
        self._last_commit: _Commit | None = None
        self._message = " ".join(store.take_messages()) if store else ""

    def _make_converter(self, engine: Engine) -> Converter:
        return Converter(
            model_of(engine).with_sources(*self._sources), self._store, self._learns, self._notices.append
        )

    @property
    def text(self) -> str:
        """All committed text."""
        return self._document.before + self._replaced + self._document.after

    def press(self, key: str) -> None:
        """Take one character, or a key's name: "space", "f7", "s-left", "c-k"... See docs/typing.md."""
        with self._handling():
            key = "space" if key in (" ", "\u3000") else key
            if action := KEYMAP[self._mode].get(key):
                (getattr(self, f"_{action}", None) or getattr(self._document, action))()
            elif len(key) == 1 and not has_controls(key):
                self._type(key)

    def paste(self, text: str) -> None:
        """A short run of kana or romaji is taken as typed. Anything else is inserted as it is."""
        with self._handling():
            if len(text) <= 200 and _TYPABLE.fullmatch(kana.compose(text)):
                for key in text:
                    self._type(key)
                return
            self._commit()
            lines = re.sub("\r\n?", "\n", text)
            self._document.before += "".join(c for c in lines if c in "\n\t" or not has_controls(c))

    def use(self, engine: Engine) -> None:
        """Go on with another engine. What is being typed is converted again."""
        with self._handling():
            self._converter = self._make_converter(engine)
            self._last_commit = None
            if self._conversion:
                self._convert()

    def view(self) -> View:
        composition, conversion = self._composition, self._conversion
        reading, at = composition.reading, composition.cursor
        if conversion:
            segments = tuple(phrase.text for phrase in conversion.phrases)
            cursor = len("".join(segments[: conversion.focus + 1]))
        else:
            head = "".join(phrase.text for phrase in self._preview) or reading[:at]
            segments = (head + composition.pending + reading[at:],) if composition else ()
            cursor = len(head + composition.pending)
        return View(
            self._mode,
            self._document.before,
            self._document.after,
            segments,
            conversion.focus if conversion else 0,
            cursor,
            reading[:at] + composition.pending + reading[at:],
            tuple(Choice(phrase.text, phrase.note) for phrase in conversion.candidates) if conversion else (),
            conversion.selected if conversion else 0,
            self._message,
        )

    def scores(self) -> list[tuple[str, dict[str, float]]]:
        """Return each word being shown, and "" for the end, with each scorer's weighted score for it."""
        words = words_of(self._conversion.phrases if self._conversion else self._preview)
        if not words:
            return []
        table = self._converter.scores(words, self._context())
        if any(word.bonus for word in words):
            table["bonus"] = [*(word.bonus for word in words), 0.0]
        surfaces = [*(word.surface for word in words), ""]
        return [
            (surface, {name: row[index] for name, row in table.items()})
            for index, surface in enumerate(surfaces)
        ]

    @property
    def _mode(self) -> str:
        return CONVERTING if self._conversion else COMPOSING if self._composition else IDLE

    @property
    def _editing(self) -> Conversion:
        assert self._conversion
        return self._conversion

    def _context(self) -> tuple[Word, ...]:
        return self._converter.context(self._document.before[-200:])

    @contextmanager
    def _handling(self) -> Iterator[None]:
        """A failing plugin or a full disk becomes a message, and typing goes on."""
        messages = self._notices
        messages.clear()
        try:
            yield
        except ImeError as error:
            messages.append(str(error))
        self._preview = []
        self._shows_kana = self._shows_kana and bool(self._composition)
        try:
            if self.live and self._mode == COMPOSING and not self._shows_kana and self._composition.reading:
                self._preview = self._converter.convert(self._composition.reading, self._context(), live=True)
        except ImeError as error:
            messages.append(str(error))
        self._message = " ".join(
            dict.fromkeys(messages + (self._store.take_messages() if self._store else []))
        )

    def _toggle_live(self) -> None:
        self.live = not self.live

    # Composing

    def _type(self, key: str) -> None:
        if self._conversion and self._conversion.candidates and key in "123456789":
            self._conversion.pick(int(key))
            return
        if self._conversion:
            self._commit()
        composition = self._composition
        composition.type(key)
        self._shows_kana = composition.cursor < len(composition.reading)

    def _discard(self) -> None:
        if self._preview and self.view().segments != (self.view().reading,):
            self._shows_kana = True
        else:
            self._composition = Composition()
            self._document.before += self._replaced
            self._replaced = ""

    def _backspace(self) -> None:
        self._composition.backspace()

    def _delete(self) -> None:
        self._composition.delete()

    def _move_cursor(self, position: Callable[[int], int]) -> None:
        self._composition.settle()
        self._composition.move_to(position(self._composition.cursor))
        self._shows_kana = True

    def _cursor_left(self) -> None:
        self._move_cursor(lambda at: at - 1)

    def _cursor_right(self) -> None:
        self._move_cursor(lambda at: at + 1)

    def _cursor_start(self) -> None:
        self._move_cursor(lambda at: 0)

    def _cursor_end(self) -> None:
        self._move_cursor(lambda at: len(self._composition.reading))

    def _settled_reading(self) -> str:
        self._composition.settle()
        self._composition.move_to(len(self._composition.reading))
        return self._composition.reading

    def _convert(self) -> None:
        phrases = self._converter.convert(self._settled_reading(), self._context())
        self._conversion = Conversion(self._converter, self._context(), phrases)

    def _complete(self) -> None:
        prefix = self._composition.reading
        if not (completions := self._converter.completions(prefix, self._context()) if prefix else []):
            raise ImeError("No completions.")
        self._conversion = Conversion.of_completions(self._converter, self._context(), completions)

    # Converting

    def _next_candidate(self) -> None:
        self._editing.step(1)

    def _previous_candidate(self) -> None:
        self._editing.step(-1)

    def _next_page(self) -> None:
        self._editing.turn_page(1)

    def _previous_page(self) -> None:
        self._editing.turn_page(-1)

    def _focus_left(self) -> None:
        self._editing.move_focus(self._editing.focus - 1)

    def _focus_right(self) -> None:
        self._editing.move_focus(self._editing.focus + 1)

    def _focus_first(self) -> None:
        self._editing.move_focus(0)

    def _focus_last(self) -> None:
        self._editing.move_focus(len(self._editing.phrases))

    def _shrink(self) -> None:
        self._editing.resize(-1)

    def _grow(self) -> None:
        self._editing.resize(1)

    def _cancel(self) -> None:
        self._conversion, self._shows_kana = None, True
        if self._replaced:
            self._discard()

    def _forget(self) -> None:
        phrase = self._editing.focused
        if not self._converter.forget(phrase):
            raise ImeError(f"Nothing was learned about {phrase.text}.")
        self._convert()
        raise ImeError(f"Forgot {phrase.text}.")

    def _transliterate(self, forms: Callable[[str, str], list[str]]) -> None:
        """Rewrite the focused phrase, or all that is being composed. Each press gives the next form."""
        if not self._conversion or self._conversion.is_completion:
            self._convert()
            self._editing.phrases = [Phrase(words_of(self._editing.phrases))]
            shown = ""
        else:
            shown = self._conversion.focused.text
        reading = self._editing.focused.reading
        texts = list(
            dict.fromkeys(forms(reading, self._composition.keys(*self._editing.focus_span) or reading))
        )
        text = texts[(texts.index(shown) + 1) % len(texts) if shown in texts else 0]
        self._editing.replace(literal(self._converter.backend, reading, text))

    def _as_hiragana(self) -> None:
        self._transliterate(lambda reading, keys: [reading])

    def _as_katakana(self) -> None:
        self._transliterate(lambda reading, keys: [kana.katakana(reading)])

    def _as_half_width(self) -> None:
        self._transliterate(lambda reading, keys: [kana.half_width(reading)])

    def _as_latin(self) -> None:
        self._transliterate(lambda reading, keys: _cases(kana.narrow(keys)))

    def _as_wide_latin(self) -> None:
        self._transliterate(lambda reading, keys: _cases(kana.wide(keys)))

    # Committing

    def _commit(self) -> None:
        if not self._composition:
            return
        if not self._conversion:
            reading, context = self._settled_reading(), self._context()
            if self._preview:
                phrases = self._converter.convert(reading, context, live=True)
            else:
                phrases = [literal(self._converter.backend, reading, reading, learnable=False)]
            self._conversion = Conversion(self._converter, context, phrases)
        self._commit_phrases(len(self._editing.phrases))

    def _commit_to_focus(self) -> None:
        self._commit_phrases(self._editing.focus + 1)

    def _commit_phrases(self, count: int) -> None:
        conversion, before = self._editing, self._document.before
        context = conversion.context
        chosen, offered = conversion.split_off(count)
        self._document.before += "".join(phrase.text for phrase in chosen)
        self._replaced, self._last_commit = "", None
        if conversion.phrases:
            self._composition.remove_front(sum(len(phrase.reading) for phrase in chosen))
        else:
            if not conversion.is_completion:
                self._last_commit = _Commit(
                    self._composition, chosen, before, self._document.before, time.time()
                )
            self._composition, self._conversion = Composition(), None
        self._converter.learn(chosen, offered, context)

    def _undo_commit(self) -> None:
        last, self._last_commit = self._last_commit, None
        if not last or last.after_commit != self._document.before:
            raise ImeError("Nothing to undo.")
        self._document.before, self._composition = last.before, last.composition
        self._converter.unlearn_since(last.moment)
        self._convert()
        self._editing.phrases = last.phrases

    def _reconvert(self) -> None:
        """Take up the last commit again or, if the cursor has moved, the clause before the cursor."""
        document, last = self._document, self._last_commit
        if last and last.after_commit == document.before:
            composition, phrases = last.composition, last.phrases
        elif clause := _CLAUSE_BEFORE_CURSOR.search(document.before[-80:]):
            phrases = into_phrases(self._converter.backend.analyze(clause[0]))
            composition = Composition()
            composition.insert("".join(phrase.reading for phrase in phrases))
            if "".join(phrase.text for phrase in phrases) != clause[0]:
                raise ImeError("This text cannot be reconverted.")
        else:
            raise ImeError("Nothing to reconvert.")
        self._replaced = "".join(phrase.text for phrase in phrases)
        document.before = document.before.removesuffix(self._replaced)
        self._composition, self._last_commit = composition, None
        self._conversion = Conversion(self._converter, self._context(), list(phrases))


def _cases(text: str) -> list[str]:
    return [text, text.lower(), text.upper(), text.capitalize()]
