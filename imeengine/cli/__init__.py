"""The `imeengine` command."""
