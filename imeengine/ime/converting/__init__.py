"""From kana to phrases and their candidates."""
