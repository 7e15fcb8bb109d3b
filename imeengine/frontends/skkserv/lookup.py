"""Answers SKK's two questions: the words for a key, and the keys that begin with a prefix."""

import re

from imeengine.engine.conversion import nbest
from imeengine.engine.default_sources import SINGLE_KANJI, USER_DICTIONARY
from imeengine.engine.engine import Engine, model_of
from imeengine.engine.queries import make_query
from imeengine.engine.scores import path_score
from imeengine.ime.prediction.volunteering import Volunteering
from imeengine.lexicon.word import Word
from imeengine.plugin_api.source_calls import offered_candidates
from imeengine.text import kana
from imeengine.user.dictionary.dictionary import UserDictionary
from imeengine.user.dictionary.skk_format import OKURI_KEY, OKURIGANA
from imeengine.user.store.database import Store

_MOST_WORDS = 200
_MOST_SENTENCES = 5
_MOST_COMPLETIONS, _LOOKED_THROUGH = 64, 1280
_LONGEST_OKURIGANA = 4
_ENDS_IN_HIRAGANA = re.compile("[ぁ-ゖ]$")


class Lookup:
    def __init__(self, engine: Engine, store: Store | None = None) -> None:
        model = model_of(engine).for_typing(at_space=True)
        self._model = model.with_sources(USER_DICTIONARY, store=store) if store else model
        self._kanji = [each for each in model.with_sources(SINGLE_KANJI).sources if each.id == SINGLE_KANJI]
        self._dictionary = UserDictionary(store) if store else None
        self._volunteering = Volunteering(model.lexicon, (), None)

    def _own_readings(self, prefix: str) -> list[str]:
        return [] if self._dictionary is None else self._dictionary.readings(prefix, _MOST_COMPLETIONS)

    def _stems(self, stem: str, letter: str) -> list[str]:
        """The okurigana may be longer than the kana that the letter stands for, as in 穏やか."""
        found = []
        for start in (stem + first for first in OKURIGANA.get(letter, "")):
            longer = [*self._model.lexicon.completions(start, _LOOKED_THROUGH), *self._own_readings(start)]
            for reading in {start, *(each for each in longer if len(each) - len(stem) <= _LONGEST_OKURIGANA)}:
                ending = reading[len(stem) :]
                for word in self._words(reading):
                    text = word.surface.removesuffix(ending)
                    if word.is_content and text != word.surface and not _ENDS_IN_HIRAGANA.search(text):
                        found.append((-path_score(self._model, [word]), text))
        return [text for _, text in sorted(found)]

    def _words(self, reading: str) -> list[Word]:
        placed = [item for item in make_query(self._model, reading).placed if item[:2] == (0, len(reading))]
        hidden = {item.word.surface for item in placed if item.hides}
        words = [*self._model.lexicon.words(reading), *(item.word for item in placed)]
        return [word for word in words if word.surface not in hidden]

    def _ranked(self, words: list[Word]) -> list[Word]:
        return sorted(words, key=lambda word: -path_score(self._model, [word]))

    def candidates(self, key: str) -> list[str]:
        """A key such as かk asks for stems, such as 書."""
        key = kana.fold(key)
        if okuri := OKURI_KEY.fullmatch(key):
            key, texts = okuri[1], self._stems(okuri[1], okuri[2])
        else:
            affix = "suffix" if key.startswith(">") else "prefix" if key.endswith(">") else None
            key = key.strip(">")
            texts = [word.surface for word in self._ranked(self._words(key)) if affix in (None, word.role)]
            if not (texts or affix) and kana.has_japanese(key) and "#" not in key:
                texts = [
                    candidate.text
                    for candidate in nbest(self._model, make_query(self._model, key), _MOST_SENTENCES)
                ]
            for source in [] if affix else self._kanji:
                texts += [candidate.text for candidate in offered_candidates(source, key)]
        return [text for text in dict.fromkeys(texts) if text not in ("", key)][:_MOST_WORDS]

    def completions(self, prefix: str) -> list[str]:
        if not prefix:
            return []
        lexicon = self._model.lexicon
        listed = lexicon.completions(kana.fold(prefix), _LOOKED_THROUGH)
        firsts = sorted((lexicon.words(reading)[0] for reading in listed), key=lambda word: word.cost)
        common = [word.reading for word in firsts if self._volunteering.allows([word])]
        return list(dict.fromkeys([*self._own_readings(prefix), *common]))[:_MOST_COMPLETIONS]
