"""Writes a word lattice for other programs, and draws it for people."""
