"""Candidate sources: texts that no lexicon could list."""
