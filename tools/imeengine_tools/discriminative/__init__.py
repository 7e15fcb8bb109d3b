"""Linear models trained on n-best lists, one method a file."""
