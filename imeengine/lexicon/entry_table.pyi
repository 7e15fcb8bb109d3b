from imeengine.lexicon.surfaces import Surfaces
from imeengine.lexicon.word import Word

SPELLING_LETTERS: int
SPELLING_COST_STEP: int

def trie_key(text: str) -> str: ...

class EntryTable:
    entry_count: int
    reading_count: int
    surface_count: int
    class_count: int
    def __init__(
        self, entries: memoryview, starts: memoryview, roles: bytes, spelling: memoryview, surface_count: int
    ) -> None: ...
    def words(self, reading_id: int, reading: str, surfaces: Surfaces) -> list[Word]: ...
