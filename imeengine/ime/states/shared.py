"""What the states share: the converter, the text before the cursor, and the outcome that a key builds up."""

from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

from imeengine.engine.backend import Backend
from imeengine.ime.composing.composition import Composition
from imeengine.ime.converting.phrase_converter import Converter
from imeengine.ime.keys.input_modes import InputMode
from imeengine.ime.options import Options
from imeengine.engine.phrases import Phrase
from imeengine.lexicon.word import Word
from imeengine.user.learning.undo import Receipt
from imeengine.user.store.database import Store

# In characters: room for a long commit, and for the context that undoing it uncovers.
_KEPT = 2000
# A commit is still the last thing before the cursor if this many characters before it are the same too.
_LANDMARK = 40


class Outcome(NamedTuple):
    """What a front end must do after a key, in this order: erase, commit, and pass the key on."""

    handled: bool
    """If not, the key is the application's."""
    erase: int = 0
    """Characters to remove before the cursor."""
    commit: str = ""
    notice: str = ""


class LastCommit(NamedTuple):
    """What undoing a commit needs."""

    composition: Composition
    phrases: list[Phrase]
    receipt: Receipt
    was_completion: bool

    @property
    def text(self) -> str:
        return "".join(phrase.text for phrase in self.phrases)


class Workspace:
    def __init__(self, backend: Backend, store: Store | None, options: Options) -> None:
        self.options, self.live = options, options.live
        self.mode = InputMode.HIRAGANA
        self._store = store
        self.can_erase, self.is_private = True, False
        self.before = ""
        """The end of the text before the cursor, or before the selection."""
        self.selection = ""
        self._erased, self._committed = 0, ""
        self._notices: list[str] = []
        self._last: tuple[LastCommit, str] | None = None
        self.use(backend)

    def use(self, backend: Backend) -> None:
        self.converter = Converter(backend, self._store, self.options, self.notify)
        self._last = None

    def follow(self, before: str, selected: int = 0) -> None:
        cut = len(before) - selected
        self.before, self.selection = before[max(0, cut - _KEPT) : cut], before[cut:]

    def reading_store(self) -> AbstractContextManager[None]:
        return self._store.reading() if self._store else nullcontext()

    def new_composition(self) -> Composition:
        return Composition(self.options.romaji)

    def context(self) -> tuple[Word, ...]:
        return self.converter.context(self.before)

    def commit(self, text: str) -> None:
        self._committed += text
        self.follow(self.before + text)

    def erase(self, text: str) -> None:
        """Take back text that lies just before the cursor."""
        self._erased += len(text)
        self.follow((self.before + self.selection).removesuffix(text))

    def remember(self, last: LastCommit | None) -> None:
        self._last = (last, self._landmark(last)) if last else None

    def last_commit(self) -> LastCommit | None:
        """Return the last commit, if the cursor is still at its end."""
        if not self._last or self.selection:
            return None
        last, landmark = self._last
        return last if self._landmark(last) == landmark and landmark.endswith(last.text) else None

    def _landmark(self, last: LastCommit) -> str:
        return self.before[-len(last.text) - _LANDMARK :]

    def notify(self, notice: str) -> None:
        self._notices.append(notice)

    def take_outcome(self, handled: bool) -> Outcome:
        notices = dict.fromkeys(self._notices + (self._store.take_messages() if self._store else []))
        outcome = Outcome(handled, self._erased, self._committed, " ".join(notices))
        self._erased, self._committed, self._notices = 0, "", []
        return outcome
