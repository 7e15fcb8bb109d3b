"""Generative language models, one method a file, on shared counts and storage."""
