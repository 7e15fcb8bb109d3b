"""What the front ends for other programs' text fields share: IBus, Fcitx and editors."""

from pathlib import Path

ICON = Path(__file__).with_name("icon.svg")
