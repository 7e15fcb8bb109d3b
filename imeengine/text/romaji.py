"""Romaji to kana, by the rules that Japanese IMEs share."""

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


_RULES = _rules()
_PREFIXES = {keys[:length] for keys in _RULES for length in range(1, len(keys))}


class Piece(NamedTuple):
    """Kana, with the keys that made them. F9 and F10 need the keys."""

    text: str
    keys: str


def feed(pending: str, key: str, before: str = "") -> tuple[list[Piece], str]:
    """Return what one more key completes, and the keys still pending. `before` is the last character."""
    keys = pending + key
    if keys in _PREFIXES:
        return [], keys
    if keys in _RULES:
        if keys in _LITERAL_AFTER_ASCII and before.isascii() and before.isalnum():
            return [Piece(keys, keys)], ""
        text, rest = _RULES[keys]
        return [Piece(text, keys[: len(keys) - len(rest)])], rest
    if not pending:
        return [Piece(key, key)], ""
    # The key continues no rule, so settle the front of what was pending and try the rest again.
    pieces, rest = _settle(pending) if key.isalpha() else (flush(pending), "")
    pending = ""
    for again in rest + key:
        more, pending = feed(pending, again, pieces[-1].text[-1])
        pieces += more
    return pieces, pending


def _settle(pending: str) -> tuple[list[Piece], str]:
    if pending in _RULES:
        text, rest = _RULES[pending]
        return [Piece(text, pending[: len(pending) - len(rest)])], rest
    return [Piece("ん" if pending[0] == "n" else pending[0], pending[0])], pending[1:]


def flush(pending: str) -> list[Piece]:
    """Settle pending keys when no more will come: a final n is ん, and ww is laughter."""
    if pending == "ww":
        return [Piece("w", "w")] * 2
    pieces: list[Piece] = []
    while pending:
        more, pending = _settle(pending)
        pieces += more
    return pieces


def to_kana(text: str) -> str:
    """Convert a line of romaji. A word that begins with a capital letter stays Latin, as in the IME."""
    result: list[str] = []
    pending, capitals = "", 0
    latin = False
    for index, key in enumerate(text):
        if key.isascii() and key.isupper():
            result += [piece.text for piece in flush(pending)]
            pending, latin, capitals = "", True, capitals + 1
        else:
            latin = latin and stays_latin(key, capitals)
            capitals = 0
        # Unlike someone typing, a file shows whether a digit or letter follows: 3.14, but "ha 3." ends in 。
        joins = text[index + 1 : index + 2].isalnum() or key == "-"
        pieces, pending = (
            ([Piece(key, key)], "")
            if latin
            else feed(pending, key, result[-1][-1] if result and joins else "")
        )
        result += [piece.text for piece in pieces]
    return "".join(result + [piece.text for piece in flush(pending)])


def stays_latin(key: str, capitals_before: int) -> bool:
    """Latin input goes on through a word, and ends at a small letter after capitals: PCwo is PCを."""
    return key.isascii() and key.isalnum() and not (key.islower() and capitals_before > 1)


def keys_for(letter: str) -> str:
    """Return a shortest way to type one kana."""
    return min((keys for keys, rule in _RULES.items() if rule == (letter, "")), key=len, default=letter)
