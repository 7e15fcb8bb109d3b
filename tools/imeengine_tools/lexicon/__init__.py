"""Builds lexicon files from Mozc's dictionary, tables of words, and words found in text."""
