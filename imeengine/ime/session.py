"""The input method with a document of its own, for the terminal and for programs."""

import os
import re
from collections.abc import Callable, Iterable

from imeengine.engine.engine import Engine, model_of
from imeengine.engine.model import Model
from imeengine.ime.document import Document
from imeengine.ime.input_method import InputMethod
from imeengine.ime.keys.input_modes import InputMode
from imeengine.ime.keys.keymap import ADDING, IDLE, KEYPAD
from imeengine.ime.options import Options, with_choices, with_files
from imeengine.ime.view import Outcome, View
from imeengine.plugin_api.bases import CandidateSource
from imeengine.plugin_api.loaded import Loaded
from imeengine.text import kana
from imeengine.text.escaping import has_controls
from imeengine.user.user_data import UserData, store_of

_SHORT_KANA = re.compile("[ぁ-ゖ][ぁ-ゖー、。]{0,199}")


class _FunctionSource(CandidateSource):
    def __init__(self, function: Callable[[str], Iterable[tuple[str, str]]]) -> None:
        self._function = function

    def candidates(self, reading: str) -> Iterable[tuple[str, str]]:
        return self._function(reading)


class Session:
    """One person's typing. It knows nothing of terminals, and is for one thread at a time.

    With `user`, it applies that user's dictionary and, unless `learn` is false, learns. Each of `sources`
    maps a reading to more candidates, as (text, note) pairs. The other arguments are the settings of
    the same names, such as `punctuation="，．"`; see docs/settings.md.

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
        history: bool = True,
        suggest: bool = True,
        romaji: str | os.PathLike[str] | None = None,
        keymap: str | os.PathLike[str] | None = None,
        never_suggest: Iterable[str] = (),
        **settings: str,
    ) -> None:
        options = Options(live, learn, history, suggest, never_suggest=tuple(never_suggest))
        options = with_files(with_choices(options, settings), romaji, keymap)
        store = store_of(user) if user else None
        self._sources = [Loaded("sources", _FunctionSource(source), 1.0) for source in sources]
        self._method = InputMethod(self._model(engine), store, options)
        self._document = Document()
        self._message = " ".join(store.take_messages()) if store else ""

    @property
    def live(self) -> bool:
        """Whether text is converted as it is typed."""
        return self._method.live

    @live.setter
    def live(self, live: bool) -> None:
        self._method.live = live

    @property
    def text(self) -> str:
        """All committed text."""
        return self._document.before + self._method.replaced + self._document.after

    def press(self, key: str) -> None:
        """Take one character, or a key's name: "space", "f7", "s-left", "c-k"... See docs/typing.md."""
        key = "space" if key in (" ", "\u3000") else key
        self._apply(self._method.press(key), key)

    def paste(self, text: str) -> None:
        """Insert text as it is. A short run of hiragana stays open, so that Space can convert it."""
        if _SHORT_KANA.fullmatch(composed := kana.compose(text)) and self._method.mode is InputMode.HIRAGANA:
            self._apply(self._method.insert_kana(composed))
            return
        outcome = self._method.finish()
        text = "".join(c for c in re.sub("\r\n?", "\n", text) if c in "\n\t" or not has_controls(c))
        self._apply(outcome._replace(commit=outcome.commit + text))

    def use(self, engine: Engine) -> None:
        """Go on with another engine. What is being typed is converted again."""
        self._apply(self._method.use(self._model(engine)))

    def view(self) -> View:
        state, *shown, hint = self._method.preedit()
        message = self._message or (hint if state == ADDING else "")
        return View._make([state, self._document.before, self._document.after, *shown, message])

    def suggestions(self) -> list[str]:
        """Return up to three guesses at how the last phrases go on. Tab offers them first, in this order."""
        return self._method.suggestions()

    def scores(self) -> list[tuple[str, dict[str, float]]]:
        """Return each word being shown, and "" for the end, with each scorer's weighted score for it."""
        return self._method.scores()

    def _model(self, engine: Engine) -> Model:
        return model_of(engine).with_sources(*self._sources)

    def _apply(self, outcome: Outcome, key: str = "") -> None:
        document = self._document
        document.before = document.before[: len(document.before) - outcome.erase] + outcome.commit
        if not outcome.handled and self._method.preedit().state == IDLE:
            document.press(key.removeprefix(KEYPAD))
        self._method.follow(document.before)
        self._message = outcome.notice


def method_of(session: Session) -> InputMethod:
    """For the terminal, which shows more than a `View` holds."""
    return session._method  # noqa: SLF001
