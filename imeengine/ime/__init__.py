"""Typing state, with no terminal in it: keys to kana to phrases to committed text."""
