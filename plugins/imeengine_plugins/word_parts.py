"""The parts that a word's vector is summed from, as far as training and conversion must agree on them."""

Part = tuple[str, str | int]
"""Its kind, and which one of that kind."""
RARE_WORD_KINDS = ("rare", "kanji", "last")
KIND_SHIFT = 24  # bits of a key below its kind

MOST_KANJI = 4
LAST_SHARE = 0.7  # the last kanji of a compound tells most about it: a 植物園 is a garden


def kanji_parts(surface: str) -> dict[Part, float]:
    """Return each part with its share."""
    kanji = [letter for letter in surface if "一" <= letter <= "鿿"][:MOST_KANJI]
    parts: dict[Part, float] = {("kanji", letter): len(kanji) ** -0.5 for letter in kanji}
    if len(kanji) > 1:
        parts["last", kanji[-1]] = LAST_SHARE
    return parts


def rare_word_parts(surface: str, word_class: int) -> dict[Part, float]:
    """Return the parts of a word that has no vector of its own."""
    return {("rare", word_class): 1.0, **kanji_parts(surface)}


def key_of(part: Part) -> int:
    """Return the number under which a part of rare words is stored."""
    kind, which = part
    return RARE_WORD_KINDS.index(kind) << KIND_SHIFT | (which if isinstance(which, int) else ord(which))
