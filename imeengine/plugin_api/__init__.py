"""The plugin interface, and how plugins are found, loaded and checked."""
