"""From a key to a command: the key map, input modes, and the user's own tables."""
