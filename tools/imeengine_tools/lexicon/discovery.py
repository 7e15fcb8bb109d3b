"""Finds the katakana words of a text that a lexicon lacks."""

import math
from collections import Counter
from collections.abc import Iterable

from imeengine.engine.model import Model
from imeengine.lexicon.grammar import COST_PER_NAT, NOUN, POOLED_TOKENS
from imeengine.lexicon.word_list import ListedWord
from imeengine_tools.lexicon.source import KATAKANA_WORD

_GUESS = POOLED_TOKENS.index("<katakana>")
# A word seen once costs what the rarer of Mozc's nouns do; frequent ones stop at what common nouns cost.
_RAREST_COST, _COMMONEST_COST = 8000, 5500


def cost_of_count(count: int) -> int:
    return max(_COMMONEST_COST, round(_RAREST_COST - COST_PER_NAT * math.log(count)))


def new_katakana(model: Model, lines: Iterable[str], min_count: int) -> list[ListedWord]:
    """A run of katakana that reads well as known words is a compound, and is left as one."""
    runs: Counter[str] = Counter()
    for line in lines:
        runs.update(KATAKANA_WORD.findall(line))
    guesses: Counter[tuple[str, str]] = Counter()
    for run, count in runs.items():
        if not model.lexicon.token(run):
            for word in model.analyzer.words(run):
                if word.token == _GUESS and len(word.surface) > 1:
                    guesses[word.reading, word.surface] += count
    return [
        ListedWord(reading, surface, NOUN, cost_of_count(count))
        for (reading, surface), count in sorted(guesses.items())
        if count >= min_count
    ]
