"""Word sources. Those that read the store of a user are in imeengine.user."""
