"""Romaji to kana, by the rules that Japanese IMEs share."""

from collections.abc import Mapping
from typing import NamedTuple

_VOWELS = "aiueo"
# Consonant → its kana for a, i, u, e and o.
_ROWS = {
    "": "あ い う え お",
    "k": "か き く け こ",
    "g": "が ぎ ぐ げ ご",
    "s": "さ し す せ そ",
    "z": "ざ じ ず ぜ ぞ",
    "t": "た ち つ て と",
    "d": "だ ぢ づ で ど",
    "n": "な に ぬ ね の",
    "h": "は ひ ふ へ ほ",
    "b": "ば び ぶ べ ぼ",
    "p": "ぱ ぴ ぷ ぺ ぽ",
    "m": "ま み む め も",
    "y": "や - ゆ いぇ よ",
    "r": "ら り る れ ろ",
    "w": "わ うぃ う うぇ を",
    "c": "か し く せ こ",
    "x": "ぁ ぃ ぅ ぇ ぉ",
    "l": "ぁ ぃ ぅ ぇ ぉ",
}
# Consonants → the kana to which ゃ ぃ ゅ ぇ ょ are added.
_PALATAL = {"ky": "き", "gy": "ぎ", "sy": "し", "zy": "じ", "jy": "じ", "ty": "ち", "cy": "ち", "dy": "ぢ"}
_PALATAL |= {"ny": "に", "hy": "ひ", "by": "び", "py": "ぴ", "my": "み", "ry": "り", "vy": "ゔ", "fy": "ふ"}
_PALATAL |= {"th": "て", "dh": "で", "xy": "", "ly": ""}
# The same, but the kana alone stands for i.
_HEPBURN = {"sh": "し", "ch": "ち", "j": "じ"}
# Consonants → the kana to which ぁ ぃ ぅ ぇ ぉ are added.
_LABIAL = {"kw": "く", "gw": "ぐ", "sw": "す", "zw": "ず", "tw": "と", "dw": "ど", "hw": "ふ"}
# The same, but the kana alone stands for u.
_LOAN = {"f": "ふ", "v": "ゔ", "q": "く", "ts": "つ", "wh": "う"}
_OTHERS = {
    **dict.fromkeys(("n", "nn", "n'", "xn"), "ん"),
    **dict.fromkeys(("xtu", "ltu", "xtsu", "ltsu"), "っ"),
    "xwa": "ゎ",
    "lwa": "ゎ",
    "xka": "ヵ",
    "lka": "ヵ",
    "xke": "ヶ",
    "lke": "ヶ",
    "wyi": "ゐ",
    "wye": "ゑ",
    "t'i": "てぃ",
    "t'u": "とぅ",
    "t'yu": "てゅ",
    "d'i": "でぃ",
    "d'u": "どぅ",
    "d'yu": "でゅ",
    "hwyu": "ふゅ",
    "zh": "←",
    "zj": "↓",
    "zk": "↑",
    "zl": "→",
    "z.": "…",
    "z,": "‥",
    "z/": "・",
    "z-": "〜",
    "z[": "『",
    "z]": "』",
    "-": "ー",
    "~": "〜",
    ",": "、",
    ".": "。",
    "[": "「",
    "]": "」",
    "/": "・",
    "!": "！",
    "?": "？",
}
_DEEPEST = 4  # times that keys are read again: a user's rules may keep putting them back
# After a digit or a Latin letter these keys mean themselves: 3.14, 1,000, Wi-Fi.
_LITERAL_AFTER_ASCII = "-,./"


def _rules() -> dict[str, tuple[str, str]]:
    """Return keys → (kana, keys that stay pending)."""
    table = {
        consonant + vowel: letter
        for consonant, row in _ROWS.items()
        for vowel, letter in zip(_VOWELS, row.split(), strict=True)
        if letter != "-"
    }
    for group, small, bare in (
        (_PALATAL, "ゃぃゅぇょ", ""),
        (_HEPBURN, "ゃぃゅぇょ", "i"),
        (_LABIAL, "ぁぃぅぇぉ", ""),
        (_LOAN, "ぁぃぅぇぉ", "u"),
    ):
        for consonants, letter in group.items():
            for vowel, added in zip(_VOWELS, small, strict=True):
                table[consonants + vowel] = letter if vowel == bare else letter + added
    rules = {keys: (kana, "") for keys, kana in (table | _OTHERS).items()}
    rules |= {consonant * 2: ("っ", consonant) for consonant in "qvlxkgszjtdhfbpmyrwc"}
    return rules | {"tch": ("っ", "ch"), "www": ("w", "ww")}


class Piece(NamedTuple):
    """Kana, with the keys that made them. F9 and F10 need the keys."""

    text: str
    keys: str
    is_latin: bool = False
    """It is meant as a letter, and is no romaji that went wrong."""
    is_verbatim: bool = False
    """It was not typed through the table at all."""


class Romaji:
    """A table of keys → (kana, keys that stay pending)."""

    def __init__(self, rules: Mapping[str, tuple[str, str]]) -> None:
        self.rules = rules
        self.prefixes = {keys[:length] for keys in rules for length in range(1, len(keys))}
        self.uses_capitals = any(keys != keys.lower() for keys in rules)

    def feed(self, pending: str, key: str, before: str = "", _depth: int = 0) -> tuple[list[Piece], str]:
        """Return what one more key completes, and the keys still pending. `before` is the last character."""
        keys = pending + key
        if keys in self.prefixes:
            return [], keys
        if keys in self.rules:
            if keys in _LITERAL_AFTER_ASCII and before.isascii() and before.isalnum():
                return [Piece(keys, keys)], ""
            text, rest = self.rules[keys]
            return [Piece(text, keys[: len(keys) - len(rest)])] if text else [], rest
        if not pending:
            return [Piece(key, key)], ""
        # The key continues no rule, so settle the front of what was pending and try the rest again.
        pieces, rest = self._settle(pending) if key.isalpha() else (self.flush(pending), "")
        if _depth > _DEEPEST:
            return [*pieces, Piece(rest + key, rest + key)], ""
        more, pending = self.read(rest + key, pieces[-1].text[-1:] if pieces else "", _depth + 1)
        return pieces + more, pending

    def read(self, keys: str, before: str = "", _depth: int = 0) -> tuple[list[Piece], str]:
        """As `feed`, for several keys."""
        pieces: list[Piece] = []
        pending = ""
        for key in keys:
            more, pending = self.feed(pending, key, pieces[-1].text[-1:] if pieces else before, _depth)
            pieces += more
        return pieces, pending

    def _settle(self, pending: str) -> tuple[list[Piece], str]:
        if pending not in self.rules:
            return [Piece("ん" if pending[0] == "n" else pending[0], pending[0])], pending[1:]
        text, rest = self.rules[pending]
        if len(rest) >= len(pending):  # a user's rules may go round in a circle
            return [Piece(text + rest, pending)], ""
        return [Piece(text, pending[: len(pending) - len(rest)])], rest

    def flush(self, pending: str) -> list[Piece]:
        """Settle pending keys when no more will come: a final n is ん, and ww is laughter."""
        if pending == "ww":
            return [Piece("w", "w")] * 2
        pieces: list[Piece] = []
        while pending:
            more, pending = self._settle(pending)
            pieces += more
        return pieces

    def keys_for(self, letter: str) -> str:
        """Return a shortest way to type one kana."""
        ways = (keys for keys, rule in self.rules.items() if rule == (letter, ""))
        return min(ways, key=len, default=letter)

    def could_become(self, pending: str) -> list[str]:
        """Return the kana that pending keys may turn out to be. None begins with another."""
        texts = {text for keys, (text, _) in self.rules.items() if keys.startswith(pending)} - {"", "っ"}
        return sorted(text for text in texts if not any(text[:end] in texts for end in range(1, len(text))))


STANDARD = Romaji(_rules())


def line_pieces(text: str) -> list[tuple[str, int]]:
    """Read a line of keys. Return its kana, each with the number of keys that made it.

    A word that begins with a capital letter stays Latin, as in the IME.
    """
    result: list[Piece] = []
    pending, capitals = "", 0
    latin = False
    for index, key in enumerate(text):
        if key.isascii() and key.isupper():
            result += STANDARD.flush(pending)
            pending, latin, capitals = "", True, capitals + 1
        else:
            latin = latin and stays_latin(key, capitals)
            capitals = 0
        # Unlike someone typing, a file shows whether a digit or letter follows: 3.14, but "ha 3." ends in 。
        joins = text[index + 1 : index + 2].isalnum() or key == "-"
        pieces, pending = (
            ([Piece(key, key)], "")
            if latin
            else STANDARD.feed(pending, key, result[-1].text[-1] if result and joins else "")
        )
        result += pieces
    return [(piece.text, len(piece.keys)) for piece in result + STANDARD.flush(pending)]


def to_kana(text: str) -> str:
    return "".join([letters for letters, _ in line_pieces(text)])


def stays_latin(key: str, capitals_before: int) -> bool:
    """Latin input goes on through a word, and ends at a small letter after capitals: PCwo is PCを."""
    return key.isascii() and key.isalnum() and not (key.islower() and capitals_before > 1)
