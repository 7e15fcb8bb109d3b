"""The parts that a word's vector is summed from, so that a rare word shares what is learnt of others."""

import re

import numpy as np
from scipy import sparse

from imeengine.lexicon.grammar import END, POOLED_TOKENS
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.lexicon.readings import uses

_KANJI = re.compile("[一-鿿]")
_MOST_KANJI = 4


def word_parts(vocabulary: Vocabulary) -> sparse.csr_array:
    """Return [word, part] → its share. The parts are itself, its class, kanji, last kanji and stem."""
    size, used = len(vocabulary), uses(vocabulary.lexicon)
    used = used._replace(token=vocabulary.numbers[used.token])
    used = used.where(used.token > END)
    classes = np.zeros(size, int)
    by_mass = np.argsort(used.mass, kind="stable")
    classes[used.token[by_mass]] = used.word_class[by_mass]
    numbers: dict[tuple[str, object], int] = {}
    starts, columns = [0], []
    shares: list[float] = []
    for word, word_class in zip(vocabulary.words, classes.tolist(), strict=True):
        kanji = [] if word in POOLED_TOKENS else _KANJI.findall(word)[:_MOST_KANJI]
        parts: dict[tuple[str, object], float] = {("word", word): 1.0, ("class", word_class): 0.5}
        parts |= {("kanji", letter): len(kanji) ** -0.5 for letter in kanji}
        if len(kanji) > 1:
            parts["last", kanji[-1]] = 0.7
            if (stem := re.sub("[ぁ-ん]+$", "", word)) != word:
                parts["stem", stem] = 0.7
        columns += [numbers.setdefault(part, len(numbers)) for part in parts]
        shares += parts.values()
        starts.append(len(columns))
    cells = np.array(shares, np.float32), np.array(columns, np.int32), np.array(starts, np.int32)
    return sparse.csr_array(cells, shape=(size, len(numbers)))
