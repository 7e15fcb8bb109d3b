"""Lets a compound in the lexicon begin in the left context and end in the input.

An n-gram counts 常用漢字 as one word, and so has never seen 漢字 after 常用.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from imeengine.engine.model import Model
from imeengine.engine.scores import quick_score
from imeengine.lexicon.placed import Placed
from imeengine.lexicon.word import Word


def compound_endings(model: Model, context: Sequence[Word], reading: str) -> Iterator[Placed]:
    """Yield each word that completes a compound, with the bonus that gives it the compound's score."""
    lexicon, score = model.lexicon, partial(quick_score, model)
    earlier, last = context[-3:-1], context[-1]
    if last.role == "function":
        return
    for whole in lexicon.prefixes(last.reading + reading):
        typed = whole[len(last.reading) :]
        for compound in lexicon.words(whole) if typed else ():
            if (rest := compound.surface.removeprefix(last.surface)) not in ("", compound.surface):
                ending = lexicon.spellings(typed, rest)[0]
                if (
                    ending.token
                    and (bonus := score([compound], earlier) - score([last, ending], earlier)) > 0
                ):
                    yield Placed(0, len(typed), ending.retyped(typed, bonus))
