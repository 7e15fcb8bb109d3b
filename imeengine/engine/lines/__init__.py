"""Lines as files have them: with spaces, addresses, kanji, romaji or pronunciations among the kana."""
