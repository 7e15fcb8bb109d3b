from imeengine.lexicon.word import Word
from imeengine.search.trellis import Trellis

def best_texts(trellis: Trellis, n: int) -> list[tuple[float, tuple[Word, ...]]]: ...
