"""What belongs to one user: dictionary words and learning."""
