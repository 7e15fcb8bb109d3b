"""A model on disk: its manifest and its array files."""
