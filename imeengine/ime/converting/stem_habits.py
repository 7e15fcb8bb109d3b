"""A habit of spelling carries to every form of a word: whoever corrects いただく to 頂く gets 頂いた too.

The search's result is respelt afterwards, so a habit never changes which word is chosen.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher

from imeengine.engine.phrases import Phrase, words_of
from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.word import Word
from imeengine.user.learning.style import Habit

_KANJI, _KANA = re.compile("[一-鿿]+"), re.compile("[ぁ-ゖ]{2,}")
_LONGEST_ENDING = 4  # kana
_DICTIONARY_ENDINGS = "いうくぐすつぬぶむる"
# One correction may be a whim. So of the stems that were corrected only once, only the latest few count.
TIMES_TO_BE_SURE, _LATEST_UNSURE = 2, 4


def stem_habits(lexicon: Lexicon, chosen: Sequence[Phrase], offered: Sequence[Phrase]) -> Iterator[Habit]:
    """Yield the stems that were turned from kana to kanji or back, in verbs and adjectives."""
    # Backwards, so that the いた of 頂いた is matched with the end of いただいた, and not with its beginning.
    old, new = (Phrase(words_of(phrases)).text[::-1] for phrases in (offered, chosen))
    for change, first, last, start, end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        before, after, following = old[first:last][::-1], new[start:end][::-1], new[:start][::-1]
        sound, kanji = (before, after) if _KANA.fullmatch(before) else (after, before)
        is_of_script = change == "replace" and _KANA.fullmatch(sound) and _KANJI.fullmatch(kanji)
        if (
            is_of_script
            and _is_one_word(lexicon, sound, kanji, following)
            and _inflects(lexicon, sound, kanji, following)
        ):
            yield Habit(sound, before, after)


def _inflects(lexicon: Lexicon, sound: str, kanji: str, following: str) -> bool:
    """Whether it is the stem of a verb or an adjective. A word such as 特に has no other forms to respell."""
    heads = {following[:size] for size in range(_LONGEST_ENDING)}
    endings = (head + last for head in heads for last in _DICTIONARY_ENDINGS)
    return any(word.surface == kanji + ending for ending in endings for word in lexicon.words(sound + ending))


def _is_one_word(lexicon: Lexicon, sound: str, kanji: str, following: str) -> bool:
    """Whether the lexicon knows both spellings, with some of the kana that follow, as the same word."""
    for size in range(1, min(len(following), _LONGEST_ENDING) + 1):
        ending = following[:size]
        words = {word.surface: word for word in lexicon.words(sound + ending)}
        if (one := words.get(sound + ending)) and (other := words.get(kanji + ending)):
            return lexicon.are_spellings(one, other)
    return False


def by_sound(habits: Mapping[Habit, float]) -> list[Habit]:
    """Return the habits of stems that are in force. They are given with the latest last."""
    stems = [habit for habit in habits if _KANA.fullmatch(habit.kind)]
    latest_unsure = [habit for habit in stems if habits[habit] < TIMES_TO_BE_SURE][-_LATEST_UNSURE:]
    return [habit for habit in stems if habits[habit] >= TIMES_TO_BE_SURE or habit in latest_unsure]


def respelt(lexicon: Lexicon, word: Word, habits: Sequence[Habit]) -> Word:
    """A stem may lie inside a longer word of the lexicon, such as させていただく, if its ending does too."""
    for sound, old, new in habits:
        if sound not in word.reading or (at := word.surface.find(old)) < 0:
            continue
        kanji, ending = old if old != sound else new, word.surface[at + len(old) :]
        if not _is_one_word(lexicon, sound, kanji, ending):
            continue
        text = word.surface[:at] + new + ending
        listed = [other for other in lexicon.words(word.reading) if other.surface == text]
        if listed and lexicon.are_spellings(word, listed[0]):
            return next((other for other in listed if other.left == word.left), word.rewritten(text))
        if at and (len(sound) > 2 or len(ending) > 1 or old != sound):  # two kana may be there by chance
            return word.rewritten(text)
    return word
