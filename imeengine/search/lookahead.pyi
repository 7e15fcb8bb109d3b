"""Used only from the decoder's compiled code."""
