from collections.abc import Hashable, Iterable, Sequence
from enum import IntEnum

from imeengine.lexicon.word import Word

class Reach(IntEnum):
    SENTENCE = 0
    LINE = 1
    TEXT = 2

def within_reach(reach: Reach, context: Sequence[Word]) -> Sequence[Word]: ...

class Kernel:
    is_python: bool
    reach: Reach
    can_wait: bool
    def fork(self) -> Kernel: ...
    def first_state(self) -> Hashable: ...
    def step(self, state: Hashable, word: Word) -> tuple[float, Hashable]: ...
    def last_score(self, state: Hashable) -> float: ...
    def score_words(
        self, words: Iterable[Word], context: Sequence[Word] = (), as_one_sentence: bool = False
    ) -> list[float]: ...
