"""The `sentences` that a `train` method is given."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from imeengine.lexicon.word import Word
from imeengine_tools.corpus.shards import Corpus, Fold


@dataclass(frozen=True)
class TrainingText:
    """Sentences as words. They stay on disk, and can be read any number of times.

    Our own trainers read the corpus's streams of tokens instead, which is far faster.
    """

    corpus: Corpus
    without: Fold | None = None
    """What is held out."""
    cache: Path | None = None
    """The folder of --cache."""
    checkpoints: list[Path] = field(default_factory=list)
    """A trainer lists here the files to delete once the model is written, which may be minutes later."""

    def texts(self) -> Iterator[str]:
        for shard in self.corpus.shards:
            sentences = shard.sentences()
            numbers = np.arange(len(sentences))
            for number in numbers[~self.without.holds(numbers)] if self.without else numbers:
                yield sentences[number]

    def __iter__(self) -> Iterator[tuple[Word, ...]]:
        return map(self.corpus.model.analyzer.words, self.texts())

    def __len__(self) -> int:
        return sum(1 for _ in self.texts())
