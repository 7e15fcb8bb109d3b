"""Errors that a user can act on. The command line prints them without a traceback."""


class ImeError(Exception):
    """The base of every error that imeengine raises on purpose."""


class InputError(ImeError, ValueError):
    """Text, a file or an argument cannot be used as given."""


class ModelError(ImeError):
    """A model is missing, damaged or of a newer format."""


class PluginError(ImeError):
    """A plugin failed to load, raised, or broke its contract."""
