"""What the states share: the converter, the text before the cursor, and the outcome that a key builds up."""

from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

from imeengine.engine.model import Model
from imeengine.engine.phrases import Phrase
from imeengine.errors import InputError
from imeengine.ime.composing.composition import Composition
from imeengine.ime.converting.conversion_editor import ConversionEditor
from imeengine.ime.converting.phrase_converter import PhraseConverter
from imeengine.ime.keys.input_modes import InputMode
from imeengine.ime.keys.kana_layouts import LAYOUTS
from imeengine.ime.keys.keymap import KEYPAD
from imeengine.ime.options import FULL, Options
from imeengine.ime.view import Outcome
from imeengine.lexicon.word import Word
from imeengine.text import kana
from imeengine.user.dictionary.dictionary import UserDictionary, UserWord
from imeengine.user.learning.privacy import Privacy
from imeengine.user.learning.undo import Receipt
from imeengine.user.store.database import Store

# In characters: room for a long commit, and for the context that undoing it uncovers.
_KEPT = 2000
# A commit is still the last thing before the cursor if this many characters before it are the same too.
_LANDMARK = 40


class LastCommit(NamedTuple):
    """What undoing a commit needs."""

    composition: Composition
    phrases: list[Phrase]
    receipt: Receipt
    was_completion: bool

    @property
    def text(self) -> str:
        return "".join(phrase.text for phrase in self.phrases)


class SharedState:
    def __init__(self, model: Model, store: Store | None, options: Options) -> None:
        self.options, self.live = options, options.live
        self.mode = InputMode.HIRAGANA
        self._store = store
        self.can_erase, self.privacy = True, Privacy.ORDINARY
        self.before = ""
        """The end of the text before the cursor, or before the selection."""
        self.selection = ""
        self._erased, self._committed = 0, ""
        self._notices: list[str] = []
        self._last: tuple[LastCommit, str] | None = None
        self.use(model)

    def use(self, model: Model) -> None:
        self.model = model
        self.converter = PhraseConverter(model, self._store, self.options, self.notify)
        self._last = None

    def type_into(self, composition: Composition, key: str) -> None:
        """Take one character, or a key of the keypad."""
        options, character = self.options, key.removeprefix(KEYPAD)
        is_of_keypad = key != character and options.keypad != "kana"
        try:
            if self.mode is InputMode.WIDE_LATIN or (is_of_keypad and options.keypad == FULL):
                composition.insert(kana.wide(character))
            elif self.mode is InputMode.LATIN or is_of_keypad:
                composition.insert(character)
            elif letter := LAYOUTS.get(options.input, {}).get(character):
                composition.insert(letter, character)
            else:
                composition.type(character)
        except InputError as error:
            self.notify(str(error))

    def number_of(self, key: str) -> int | None:
        """Return the number by which a key picks a candidate. A digit that types a kana picks none."""
        digit, options = key.removeprefix(KEYPAD), self.options
        rule = options.romaji.rules.get(key, (key,))
        types_kana = key in LAYOUTS.get(options.input, ()) or kana.narrow(rule[0]) != key
        return int(digit) if digit in set("123456789") and not types_kana else None

    def add_word(self, word: UserWord) -> None:
        if not self._store:
            raise InputError("there is no dictionary to add it to")
        UserDictionary(self._store).add([word.checked()])

    def follow(self, before: str, selected: int = 0) -> None:
        cut = len(before) - selected
        self.before, self.selection = before[max(0, cut - _KEPT) : cut], before[cut:]

    def reading_store(self) -> AbstractContextManager[None]:
        return self._store.reading() if self._store else nullcontext()

    def new_composition(self) -> Composition:
        return Composition(self.options.romaji, self.privacy)

    def convert(self, composition: Composition, phrases: list[Phrase] | None = None) -> ConversionEditor:
        """Begin to convert a composition, from the given phrases or from the best."""
        converter, context, reading = self.converter, self.context(), composition.finish()
        converter.follow(composition)
        kept = composition.choices.from_position()
        phrases = phrases or converter.convert(reading, context, kept=kept, at_space=True)
        return ConversionEditor(converter, composition, context, phrases)

    def context(self) -> tuple[Word, ...]:
        return self.converter.context(self.before)

    def commit(self, text: str) -> None:
        self._committed += text
        self.follow(self.before + text)

    def erase(self, text: str) -> None:
        """Take back text that lies just before the cursor."""
        self._erased += len(text)
        self.follow(self.before.removesuffix(text))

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
