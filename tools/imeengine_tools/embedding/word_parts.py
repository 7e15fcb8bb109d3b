"""The parts that a word's vector is summed from, so that a rare word shares what is learnt of others."""

import re
from collections.abc import Iterable

import numpy as np
from scipy import sparse

from imeengine_plugins.word_parts import Part, kanji_parts
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.lexicon.readings import word_uses


def usual_classes(vocabulary: Vocabulary) -> list[int]:
    """Return the class in which each word is most often used."""
    used = word_uses(vocabulary)
    classes = np.zeros(len(vocabulary), int)
    by_mass = np.argsort(used.mass, kind="stable")
    classes[used.token[by_mass]] = used.word_class[by_mass]
    return list(classes.tolist())


def parts_of(word: str, word_class: int) -> dict[Part, float]:
    """The parts are the word itself, its class, kanji, last kanji and stem."""
    parts: dict[Part, float] = {("word", word): 1.0, ("class", word_class): 0.5}
    parts |= kanji_parts(word)
    if any(kind == "last" for kind, _ in parts) and (stem := re.sub("[ぁ-ん]+$", "", word)) != word:
        parts["stem", stem] = 0.7
    return parts


def as_matrix(words: Iterable[dict[Part, float]]) -> tuple[sparse.csr_array, list[Part]]:
    """Return [word, part] → its share, and the parts."""
    numbers: dict[Part, int] = {}
    starts, columns = [0], []
    shares: list[float] = []
    for parts in words:
        columns += [numbers.setdefault(part, len(numbers)) for part in parts]
        shares += parts.values()
        starts.append(len(columns))
    cells = np.array(shares, np.float32), np.array(columns, np.int32), np.array(starts, np.int32)
    return sparse.csr_array(cells, shape=(len(starts) - 1, len(numbers))), list(numbers)


def word_parts(vocabulary: Vocabulary) -> sparse.csr_array:
    return as_matrix(map(parts_of, vocabulary.words, usual_classes(vocabulary)))[0]
