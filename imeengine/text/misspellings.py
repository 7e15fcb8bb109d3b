"""The usual slips in romaji, as the kana that they give."""

import re

MEANT = {
    # konnichiha gives こんいちは
    **{"ん" + vowel: "ん" + meant for vowel, meant in zip("あいうえお", "なにぬねの", strict=True)},
    # kinyoubi gives きにょうび, and konnyaku gives こんやく
    **{"に" + small: "ん" + large for small, large in zip("ゃゅょ", "やゆよ", strict=True)},
    **{"ん" + large: "んに" + small for small, large in zip("ゃゅょ", "やゆよ", strict=True)},
    # shimbun gives しmぶん, and samma gives さっま
    **{"m" + letter: "ん" + letter for letter in "ばびぶべぼぱぴぷぺぽ"},
    **{"っ" + letter: "ん" + letter for letter in "まみむめも"},
    "んん": "ん",
    "っっ": "っ",
}


def repaired(reading: str) -> str:
    """Return the reading with everything that could be a slip taken for one."""
    return re.sub("|".join(MEANT), lambda slip: MEANT[slip[0]], reading)
