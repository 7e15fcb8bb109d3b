"""Characters and text files: kana, romaji, encodings, tables and safe output."""
