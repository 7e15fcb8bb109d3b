"""Finds the Latin words among keys that are otherwise romaji: Pythonwotukau is Python and をつかう.

A capital begins a word. Its end is a guess, which is made again at every key.
"""

import re
from collections.abc import Iterator

from imeengine.lexicon.english import english
from imeengine.text.romaji import Piece, Romaji

_CAPITAL = re.compile("[A-Z]")
# From a capital to the next one, or to a small letter after several: PCwo is PCを.
_HUMP = re.compile("[A-Z]{2,}(?:[0-9][a-z0-9]*)?|[A-Z][a-z0-9]*")
# What can come straight after a noun.
_JOINS = re.compile(
    "[をのにはがでともへやだ]|から|まで|より|など|な[らの]|って|し[たてまよな]|す[るれ]|さ[れせんま]|くん"
)
_SURELY_JOINS = re.compile("を|さん|さま|くん")
_FOREIGN = re.compile("[lvxq]|c(?!h)")  # romaji allows these, but no Japanese name has them
_LONE_CAPITAL = re.compile("(?!S|Ts[aiueo])[A-Z][bdgjkmnpstz]")  # as in Tシャツ: few words begin so
_ENGLISH_START = re.compile("[BCDFGPT]r|[CSTW]h|[BCFGPS]l|S[cptw]|[A-Z][aiueoy]")
# Endings of hosts and files that cannot be the start of a Japanese sentence, as ねっと or こま could.
_ENDINGS = r"(?:\.(?:com(?![aiueomy])|net(?![aiueotsy])|org|gov|co\.jp|ne\.jp|jp|js|txt|pdf|html|csv))+"
_ENDING, _HOST = re.compile(_ENDINGS), re.compile(rf"[a-z0-9-]+(?:\.[a-z0-9-]+)*?{_ENDINGS}")
_PARTICLE_KEYS = ("no", "wo", "de", "ha", "to")
_SHORTEST_WORD, _SHORTEST_JAPANESE_WORD = 3, 5  # letters
_CONVINCING_KANA = 3
_LETTERS_BEFORE_A_CAPITAL = 4


def read_keys(keys: str, romaji: Romaji, before: str = "") -> tuple[list[Piece], str]:
    """As `Romaji.read`, but Latin words stay as they are."""
    pieces: list[Piece] = []
    host = _HOST.match(keys)
    done = host.end() if host else 0
    pieces += [Piece(key, key, True) for key in keys[:done]]
    before = keys[:done][-1:] or before
    while capital := _CAPITAL.search(keys, done):
        start, end = _word_around(keys, done, capital.start(), romaji)
        if ending := _ENDING.match(keys, end):
            end = ending.end()
        more, pending = romaji.read(keys[done:start], before)
        pieces += [*more, *romaji.flush(pending), *(Piece(key, key, True) for key in keys[start:end])]
        done, before = end, keys[end - 1]
    more, pending = romaji.read(keys[done:], before)
    return pieces + more, pending


def _as_kana(keys: str, romaji: Romaji, may_go_on: bool) -> str | None:
    """Return None if some of the keys make no kana."""
    pieces, pending = romaji.read(keys)
    text = "".join(
        piece.text for piece in pieces + ([] if may_go_on and pending != "n" else romaji.flush(pending))
    )
    return None if re.search("[a-z]", text) else text


def _word_around(keys: str, floor: int, capital: int, romaji: Romaji) -> tuple[int, int]:
    for start in range(max(floor, capital - _LETTERS_BEFORE_A_CAPITAL), capital + 1):
        rest = keys[start:]
        for word in english().cased_beginning(keys[start : capital + 1]):
            is_odd = start < capital or word[:2].isupper()  # OAuth is not OA and うth
            fits = is_odd and (rest.startswith(word) or word.startswith(rest))
            # 新しいPC is likelier than iPC, but 私のiOS than 私のいOS.
            is_doubtful = word[1:].isupper() and start > floor and not keys.endswith(_PARTICLE_KEYS, 0, start)
            if fits and not is_doubtful and romaji.read(keys[floor:start])[1] in ("", "n"):
                return start, min(start + len(word), len(keys))
    start = 0 if capital == 1 and re.match("[ie][A-Z][a-z]", keys) else capital  # as in iPod and eBay
    end = capital
    while hump := _HUMP.match(keys, end):
        if split := next(_run_ons(keys, start, hump, romaji), None):
            return start, split
        end = hump.end()
    return start, end


def _has_long_vowel(keys: str, start: int, end: int, romaji: Romaji) -> bool:
    """Whether one capital stands before katakana, as in Uta-nn. Wi-Fi, Pre-order and Ada-95 are otherwise."""
    if not re.match("-(?![A-Z0-9])", keys[end:]) or not keys[start + 1 : end].islower():
        return False
    return not _ENGLISH_START.match(keys, start) and bool(_as_kana(keys[start + 1 : end], romaji, False))


def _run_ons(keys: str, start: int, hump: re.Match[str], romaji: Romaji) -> Iterator[int]:
    """Yield the places in a hump at which kana may begin, the likeliest first."""
    words, end = english(), hump.end()
    if _has_long_vowel(keys, start, end, romaji):
        yield start + 1
    if words.has_prefix(keys[start:end]) or words.has_prefix(hump[0]):
        return
    guesses = []
    for split in range(end - 1, max(hump.start() + 1, start + _SHORTEST_WORD - 1), -1):
        rest = _as_kana(keys[split:end], romaji, end == len(keys))
        if not (rest and _JOINS.match(rest)) or rest[1:2] in set("ぁぃぅぇぉゃゅょ"):
            continue
        head = keys[start:split]
        is_foreign = _FOREIGN.search(head.lower()) or _as_kana(head.lower(), romaji, False) is None
        is_known = head in words or (
            split - hump.start() >= _SHORTEST_WORD and keys[hump.start() : split] in words
        )
        is_long = len(rest) >= _CONVINCING_KANA
        if is_known and (is_foreign or is_long or len(head) >= _SHORTEST_JAPANESE_WORD):
            yield split
        elif _SURELY_JOINS.match(rest) or (is_foreign and is_long) or head[-1].isdigit():
            guesses.append(split)
    yield from reversed(guesses)
    if (
        _LONE_CAPITAL.match(keys, start)
        and len(_as_kana(keys[start + 1 : end], romaji, end == len(keys)) or "") > 1
    ):
        yield start + 1
