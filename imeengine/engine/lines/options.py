"""How a line is to be read."""

from typing import NamedTuple


class LineOptions(NamedTuple):
    """The first four are arguments of `Engine.convert`, which explains them."""

    romaji: bool = False
    spoken: bool = False
    join: bool = False
    keep_katakana: bool = False
    markup: str = ""
    """A pattern for tags. They stay where they are, and the text on both sides is converted as one."""

    @property
    def drops_spaces(self) -> bool:
        """The spaces of romanised Japanese belong to its spelling."""
        return self.join or (self.romaji and self.spoken)


AS_TYPED = LineOptions()
