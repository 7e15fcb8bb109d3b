"""What each key does in each state: idle, composing, converting, and adding a word."""
