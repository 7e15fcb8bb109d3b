"""Asks word sources and candidate sources, and distrusts all that they return."""

from typing import NamedTuple

from imeengine.errors import ImeError, PluginError
from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word
from imeengine.plugin_api.bases import CandidateSource, WordSource
from imeengine.plugin_api.loaded import Loaded
from imeengine.search.python_kernel import checked_score


class Generated(NamedTuple):
    text: str
    note: str
    learnable: bool


class OwnWordSource(WordSource):
    """One of ours that runs at every key or line. Its words have their classes, and are not checked."""


def _failure(loaded: Loaded, method: str, error: Exception) -> ImeError:
    if isinstance(error, ImeError):  # it says already what is wrong, as with the user's store
        return error
    return PluginError(f"plugin {loaded.id!r} failed in {method}(): {type(error).__name__}: {error}")


def placed_words(loaded: Loaded, lexicon: Lexicon, reading: str) -> list[Placed]:
    assert isinstance(loaded.plugin, WordSource)
    placed = []
    try:
        if isinstance(loaded.plugin, OwnWordSource) and loaded.weight == 1:
            return list(loaded.plugin.find(reading))
        for item in loaded.plugin.find(reading):
            if not (isinstance(item, Placed) and isinstance(word := item.word, Word)):
                raise TypeError(f"must give Placed(start, end, Word), not {item!r}")
            start, end = item.start, item.end
            if not (0 <= start < end <= len(reading) and word.reading == reading[start:end] and word.surface):
                raise ValueError(f"{word!r} is no word for the input from {start} to {end}")
            bonus = checked_score(word.bonus * loaded.weight)
            if word.left and bonus == word.bonus:
                placed.append(item)
                continue
            # A word made from two strings has no class yet. The lexicon's, if it has the word, is best.
            known = [word] if word.left else lexicon.spellings(word.reading, word.surface)
            placed += [item._replace(word=each.retyped(word.reading, bonus)) for each in known]
    except Exception as error:
        raise _failure(loaded, "find", error) from error
    return placed


def offered_candidates(loaded: Loaded, reading: str) -> list[Generated]:
    assert isinstance(loaded.plugin, CandidateSource)
    offered = []
    try:
        for item in loaded.plugin.candidates(reading):
            match item:
                case (str(text), str(note)):
                    offered += [Generated(text, note, loaded.plugin.learnable)] if text else []
                case _:
                    raise TypeError(f"must give (text, note), not {item!r}")
    except Exception as error:
        raise _failure(loaded, "candidates", error) from error
    return offered
