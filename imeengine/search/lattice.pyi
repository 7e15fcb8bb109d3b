from collections.abc import Sequence

from imeengine.lexicon.placed import Placed
from imeengine.lexicon.respelling import Respelt
from imeengine.search.spans import Spans

class Lattice(Spans):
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
