"""What every study is given, and how it keeps its results so that it can resume."""

import json
import logging
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.model_files.manifest import ModelName
from imeengine.text.output import write_text
from imeengine_tools.cache_keys import cache_key, files_digest
from imeengine_tools.corpus.annotation import analyser_of
from imeengine_tools.corpus.text import find_files, sentences
from imeengine_tools.workers import Workers

_LONGEST_BLOCK = 100
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Setting:
    text: Path
    output: Path
    base: ModelName
    background: str
    pairs: Sequence[Path]
    sizes: Sequence[int]
    words: int
    held_out: int
    encoding: str | None
    workers: Workers
    cache: Path

    @property
    def analyser(self) -> Model:
        return analyser_of(self.base)

    def domains(self) -> list[str]:
        """Return the folders of text other than the background."""
        names = sorted(path.name for path in self.text.iterdir() if path.is_dir() and path.name[0] != ".")
        if self.background not in names or len(names) < 2:
            raise InputError(
                f"{self.text}: needs a folder named {self.background} (--background), and another"
            )
        return [name for name in names if name != self.background]

    def shuffled(self, domain: str = "") -> Iterator[str]:
        """Yield distinct sentences in contiguous blocks, and the blocks in a fixed random order."""
        text = list(dict.fromkeys(sentences([self.text / domain], self.encoding)))
        size = max(1, min(_LONGEST_BLOCK, self.held_out // 10))
        starts = list(range(0, len(text), size))
        random.Random(0).shuffle(starts)
        return (sentence for start in starts for sentence in text[start : start + size])

    @cached_property
    def work(self) -> Path:
        """A folder for the progress of exactly this text and these options."""
        files = [
            (file.name, file.stat().st_size, file.stat().st_mtime)
            for file in find_files([self.text, *self.pairs])
        ]
        lexicon = files_digest([self.analyser.manifest.lexicon])
        given = files, lexicon, self.background, self.words, self.held_out
        folder = self.cache.resolve() / cache_key(given)
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def result(self, name: str, compute: Callable[[], Any]) -> Any:
        """Return a result that an earlier run has kept, or compute and keep it."""
        path = self.work / f"{name}.json"
        if not path.exists():
            log.info("%s", name)
            write_text(path, json.dumps(compute()))
        return json.loads(path.read_bytes())
