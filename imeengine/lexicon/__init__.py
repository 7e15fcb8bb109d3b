"""Words, and the tries that find them by reading or by surface."""
