"""The `imeengine-train` command."""
