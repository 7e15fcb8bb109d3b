"""What every study is given, and how it keeps its results so that it can resume."""

import json
import logging
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.files.atomic_write import write_text
from imeengine.model_files.manifest import ModelName
from imeengine_tools.cache_keys import cache_key, files_digest
from imeengine_tools.corpus.annotation import analyser_of
from imeengine_tools.corpus.text import find_files, sentences
from imeengine_tools.workers import Workers

_LONGEST_BLOCK = 100
_USUAL_HELD_OUT, _PLENTY = 5000, 120_000  # sentences
log = logging.getLogger(__name__)


def named_folders(folders: Sequence[Path]) -> dict[str, Path]:
    """Each folder is a domain. A lone one holds a folder for each, if it holds any."""
    for folder in folders:
        if not folder.is_dir():
            raise InputError(f"{folder}: is not a folder")
    if len(folders) == 1:
        inside = sorted(path for path in folders[0].iterdir() if path.is_dir() and path.name[0] != ".")
        folders = inside or folders
    wholes = [folder.resolve().parts for folder in folders]
    for length in range(1, max(map(len, wholes)) + 1):  # as little of each path as tells them apart
        names = ["-".join(parts[1:][-length:]) for parts in wholes]
        if len(set(names)) == len(set(wholes)):
            break
    return dict(zip(names, folders, strict=True))


@dataclass(frozen=True)
class StudySetup:
    folders: dict[str, Path]
    whole: Sequence[Path]
    """All the text, as it was given."""
    output: Path
    base: ModelName
    background: str
    pairs: Sequence[Path]
    sizes: Sequence[int]
    words: int
    asked_held_out: int | None
    encoding: str | None
    workers: Workers
    cache: Path

    @property
    def analyser(self) -> Model:
        return analyser_of(self.base)

    def domains(self) -> list[str]:
        """Return the folders of text other than the background."""
        if self.background not in self.folders or len(self.folders) < 2:
            raise InputError(
                f"{self.whole[0]}: needs a folder named {self.background} (--background), and another"
            )
        return [name for name in self.folders if name != self.background]

    @cached_property
    def _fewest(self) -> int:
        """The distinct sentences of the smallest domain, or else enough for the largest study."""
        others = [path for name, path in self.folders.items() if name != self.background] or self.whole
        return min(len(set(islice(sentences([path], self.encoding), _PLENTY))) for path in others)

    @cached_property
    def held_out(self) -> int:
        """Sentences for tuning, and as many for testing."""
        return self.asked_held_out or max(1, min(_USUAL_HELD_OUT, self._fewest // 10))

    def amounts(self, usual: Sequence[int]) -> Sequence[int]:
        """Return the numbers of sentences to adapt on: those asked for, or those that every domain has."""
        if self.sizes:
            return self.sizes
        most = max(self._fewest - 2 * self.held_out, 10)
        fitting = [size for size in usual if size <= most]
        return fitting if len(fitting) > 1 else [max(most // 10, 5), most]

    def shuffled(self, domain: str = "") -> Iterator[str]:
        """Yield distinct sentences in contiguous blocks, and the blocks in a fixed random order."""
        text = list(dict.fromkeys(sentences([self.folders[domain]] if domain else self.whole, self.encoding)))
        size = max(1, min(_LONGEST_BLOCK, self.held_out // 10))
        starts = list(range(0, len(text), size))
        random.Random(0).shuffle(starts)
        return (sentence for start in starts for sentence in text[start : start + size])

    @cached_property
    def work(self) -> Path:
        """A folder for the progress of exactly this text and these options."""
        files = [
            (file.name, file.stat().st_size, file.stat().st_mtime)
            for file in find_files([*self.whole, *self.pairs])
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
