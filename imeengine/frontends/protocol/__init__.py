"""The input method over JSON lines, for Fcitx and for any editor. docs/protocol.md describes it."""
