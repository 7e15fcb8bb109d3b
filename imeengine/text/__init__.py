"""Japanese text as characters: kana, romaji, numerals, slips of a key, and escaping for output."""
