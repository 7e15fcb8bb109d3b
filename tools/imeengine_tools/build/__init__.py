"""Builds a whole model from a recipe."""
