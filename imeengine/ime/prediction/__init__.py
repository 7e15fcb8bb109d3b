"""Suggestions: how what is being typed may go on."""
