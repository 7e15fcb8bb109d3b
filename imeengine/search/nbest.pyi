from imeengine.lexicon.word import Word
from imeengine.search.decoder import Decoder

def best_texts(decoder: Decoder, n: int) -> list[tuple[float, tuple[Word, ...]]]: ...
