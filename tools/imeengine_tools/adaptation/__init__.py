"""Adapting a model to a user's own text."""
