"""Finding word classes."""
