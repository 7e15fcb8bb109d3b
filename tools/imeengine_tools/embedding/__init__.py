"""Trains the word vectors of the context scorer."""
