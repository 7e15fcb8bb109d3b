"""Answers SKK's two questions: the words for a key, and the keys that begin with a prefix."""

from imeengine.engine.backend import Backend
from imeengine.engine.engine import Engine, model_of
from imeengine.lexicon.word import Word
from imeengine.text import kana
from imeengine.user.skk import OKURI_KEY, OKURIGANA

_MOST_WORDS = 200
_MOST_SENTENCES = 5
_MOST_COMPLETIONS = 64


class Lookup:
    def __init__(self, engine: Engine) -> None:
        self._backend: Backend = model_of(engine)

    def _words(self, reading: str) -> list[Word]:
        placed = [item for item in self._backend.query(reading).placed if item[:2] == (0, len(reading))]
        hidden = {item.word.surface for item in placed if item.hides}
        words = [*self._backend.lexicon.words(reading), *(item.word for item in placed)]
        return [word for word in words if word.surface not in hidden]

    def _ranked(self, words: list[Word]) -> list[Word]:
        return sorted(words, key=lambda word: -self._backend.path_score([word]))

    def candidates(self, key: str) -> list[str]:
        """A key such as かk asks for stems, such as 書."""
        key = kana.fold(key)
        if okuri := OKURI_KEY.fullmatch(key):
            endings = OKURIGANA.get(okuri[2], "")
            words = [
                word
                for ending in endings
                for word in self._words(okuri[1] + ending)
                if word.surface[-1] == ending
            ]
            texts = [word.surface[:-1] for word in self._ranked(words) if word.is_content]
            key = okuri[1]
        else:
            affix = "suffix" if key.startswith(">") else "prefix" if key.endswith(">") else None
            key = key.strip(">")
            texts = [word.surface for word in self._ranked(self._words(key)) if affix in (None, word.role)]
            if not (texts or affix) and kana.has_japanese(key) and "#" not in key:
                texts = [
                    candidate.text
                    for candidate in self._backend.nbest(self._backend.query(key), _MOST_SENTENCES)
                ]
        return [text for text in dict.fromkeys(texts) if text not in ("", key)][:_MOST_WORDS]

    def completions(self, prefix: str) -> list[str]:
        if not prefix:
            return []
        lexicon = self._backend.lexicon
        readings = lexicon.completions(kana.fold(prefix), 20 * _MOST_COMPLETIONS)
        return sorted(readings, key=lambda reading: lexicon.words(reading)[0].cost)[:_MOST_COMPLETIONS]
