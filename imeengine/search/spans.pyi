from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word

class Spans:
    text: str
    placed: list[Placed]
    def __init__(self, lexicon: Lexicon) -> None: ...
    def edges(self) -> list[tuple[int, int, Word]]: ...
