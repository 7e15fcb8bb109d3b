from collections.abc import Sequence

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.respelling import Respelt
from imeengine.lexicon.word import Word

class Lattice:
    text: str
    placed: list[Placed]
    def __init__(self, lexicon: Lexicon) -> None: ...
    def build(
        self,
        text: str,
        written: bool,
        placed: list[Placed],
        boundaries: Sequence[int],
        fixed: Sequence[Placed],
        gaps: Sequence[int] = (),
        respelt: Sequence[Respelt] = (),
    ) -> None: ...
    def edges(self) -> list[tuple[int, int, Word]]: ...
