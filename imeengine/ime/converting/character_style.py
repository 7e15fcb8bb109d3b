"""The width of digits, letters and signs, the kind of comma and stop, and brackets that match.

The search always sees 、。 and ASCII, which is what the language models know. Its result is rewritten.
"""

import re
import string
from collections.abc import Iterator, Mapping, Sequence

from imeengine.engine.phrases import Phrase, placed, words_of
from imeengine.ime.options import AUTO, FULL, Options
from imeengine.lexicon.word import Word
from imeengine.text import kana, signs
from imeengine.user.learning.style import Habit

_DIGITS = "0"  # the kind of habit that holds for them all
_WIDE_ALREADY = "！？"
_CARRIED_ON = {"、": "，,", "。": "．.", "！": "!", "？": "?", "〜": "～~", "・": "／/"}
_CARRIED_ON |= {sign: kana.wide(sign) for sign in string.punctuation} | {"\\": "＼￥¥"}
_INSIDE_LATIN = re.compile(r"(?<=[A-Za-z0-9])[!-/:-@\[-`{-~]+(?=[A-Za-z0-9])")
_BRACKETS = re.compile(f"[{re.escape(signs.OPENING + signs.CLOSING)}]")
# A closing key → the brackets that it also closes.
_ALSO_CLOSES = {"」": "『【［[〈《〔“｢", ")": "（("}


def character_table(options: Options, habits: Mapping[Habit, float]) -> dict[str, str]:
    """Return what each typed character is written as. A setting wins over a habit."""
    learnt = {habit.kind: habit.written for habit in habits}
    table = {typed: learnt[typed] for typed in _CARRIED_ON if typed in learnt}
    if options.punctuation != AUTO:
        table |= zip("、。", options.punctuation, strict=True)
    widths = {
        string.digits: FULL
        if options.digit_width == AUTO and learnt.get(_DIGITS) == "０"
        else options.digit_width,
        string.ascii_letters: options.letter_width,
        string.punctuation + _WIDE_ALREADY: options.sign_width,
    }
    for characters, width in widths.items():
        if width != AUTO:
            table |= zip(characters, (kana.wide if width == FULL else kana.narrow)(characters), strict=True)
    return {typed: written for typed, written in table.items() if typed != written}


def styled_text(text: str, table: Mapping[str, str], verbatim: Sequence[str]) -> str:
    """Rewrite kana that are shown as they were typed."""
    kept = _kept(text, table, verbatim) if table else ()
    return "".join([each if at in kept else table.get(each, each) for at, each in enumerate(text)])


def _kept(reading: str, table: Mapping[str, str], verbatim: Sequence[str]) -> set[int]:
    """Verbatim text stays, and so do the signs inside half-width text, as in 10:30."""
    spans = [found.span() for run in verbatim for found in re.finditer(re.escape(run), reading)]
    spans += [
        each.span() for each in _INSIDE_LATIN.finditer(reading) if reading[each.start() - 1] not in table
    ]
    return {at for span in spans for at in range(*span)}


def styled_words(words: Sequence[Word], table: Mapping[str, str], verbatim: Sequence[str]) -> Iterator[Word]:
    """Only letters and signs that were typed as such change, so a registered word keeps its own."""
    kept = _kept(Phrase(tuple(words)).reading, table, verbatim)
    for start, _, word, *_ in placed(words):
        is_kept = start in kept
        own = word.reading + string.digits * (word.role in ("number", "suffix") or word.surface[0].isdigit())
        text = "".join([table.get(each, each) if each in own else each for each in word.surface])
        yield word if is_kept or text == word.surface else word.rewritten(text)


def with_matching_brackets(before: Sequence[Word], words: Sequence[Word]) -> Sequence[Word]:
    """Close each bracket in kind, whether it was opened here or in the text before."""
    if not any(word.reading in _ALSO_CLOSES for word in words):
        return words
    unclosed: list[str] = []
    matched = list(words)
    for at, word in enumerate((*before, *words), -len(before)):
        if at >= 0 and unclosed and unclosed[-1] in _ALSO_CLOSES.get(word.reading, ""):
            matched[at] = word = word.rewritten(signs.PARTNER[unclosed[-1]])
        for bracket in _BRACKETS.findall(word.surface):
            unclosed = [*unclosed, bracket] if bracket in signs.OPENING else unclosed[:-1]
    return matched


def partner_of(phrases: Sequence[Phrase], index: int) -> int | None:
    """Return the phrase with the other bracket of a pair, as they were typed."""
    bracket, depth = phrases[index].reading, 0
    if bracket in signs.PARTNER:
        for at in range(index, len(phrases)) if bracket in signs.OPENING else range(index, -1, -1):
            depth += {bracket: 1, signs.PARTNER[bracket]: -1}.get(phrases[at].reading, 0)
            if not depth:
                return at
    return None


def character_habits(chosen: Sequence[Phrase], offered: Sequence[Phrase]) -> Iterator[Habit]:
    """Yield the choices of sign or width that should carry on."""
    shown = {item[:2]: item.word.surface for item in placed(words_of(offered))}
    for start, end, word, *_ in placed(words_of(chosen)):
        old, new, typed = shown.get((start, end), word.surface), word.surface, word.reading
        if old != new and typed in _CARRIED_ON and {old, new} <= {typed, *_CARRIED_ON[typed]}:
            yield Habit(typed, old, new)
    was, now = (re.findall("[0-9０-９]", Phrase(words_of(each)).text)[:1] for each in (offered, chosen))
    if was and now and was[0].isascii() != now[0].isascii():
        yield Habit(_DIGITS, *("0０" if was[0].isascii() else "０0"))
