"""Fcitx 5. The addon is C++, is built on the user's machine, and speaks the JSON protocol."""
