"""Error rates, and comparisons between two converters."""
