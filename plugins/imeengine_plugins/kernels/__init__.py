"""The compiled inner loops of the built-in scorers."""
