"""From keys to kana: the text being typed, before it is converted."""
