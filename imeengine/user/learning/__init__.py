"""What the IME learns from commits: the history, corrections, and how to take either back."""
