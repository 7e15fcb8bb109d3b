"""Stands in for mozc_emacs_helper, so that an unmodified mozc.el types with imeengine."""
