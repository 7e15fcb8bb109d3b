"""The compiled inner loops: lattice, beam search and n-best."""
