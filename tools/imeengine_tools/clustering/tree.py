"""A tree of word classes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from imeengine.lexicon.grammar import END
from imeengine_tools.lm.levels import WORDS, Shape
from imeengine_tools.numpy_helpers import Array


class ClassTree(NamedTuple):
    classes: Array
    """[word, level]: its class, broadest first. <unk>, <s> and </s> are classes 0, 1 and 2 of their own."""

    @property
    def leaves(self) -> Array:
        return self.classes[:, -1]

    def shape(self, depth: int | None = None) -> Shape:
        """How a hierarchical model learns a history word: class by class, and then the word itself."""
        levels = self.classes[:, :depth]
        return Shape(np.column_stack([levels, np.arange(len(levels))])) if levels.shape[1] else WORDS

    def outline(self, words: Sequence[str], members: Array | None = None, name: str = "") -> Iterator[str]:
        """Yield an indented line for each class. Leaves list all their words, the frequent first."""
        members = np.arange(END + 1, len(words)) if members is None else members
        level = name.count(".")
        if level == self.classes.shape[1]:
            return
        column = self.classes[members, level]
        for number, group in enumerate(dict.fromkeys(column.tolist()), 1):
            inside = members[column == group]
            listed = inside if level + 1 == self.classes.shape[1] else inside[:8]
            text = " ".join(words[word] for word in listed) + (" …" if len(listed) < len(inside) else "")
            yield f"{'  ' * level}{name}{number} ({len(inside)}): {text}"
            yield from self.outline(words, inside, f"{name}{number}.")
