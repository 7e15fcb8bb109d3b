"""What the training commands make of the arguments that they have in common."""

import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from imeengine.engine.batches import usable_cores
from imeengine_tools.corpus.annotation import analyser_of
from imeengine_tools.corpus.shards import Corpus
from imeengine_tools.corpus.text import find_files, sentences
from imeengine_tools.workers import Workers


def workers(arguments: Namespace) -> Workers:
    return Workers(arguments.jobs or usable_cores(), arguments.scheduler)


@contextmanager
def annotated(arguments: Namespace) -> Iterator[Corpus]:
    """Annotate each TEXT as a source of its own, in --cache or else in a folder that is then removed."""
    sources = [(sentences(find_files([path]), arguments.encoding), 1.0) for path in arguments.text]
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.cache or Path(scratch)
        yield Corpus.annotate(analyser_of(arguments.model), sources, folder, workers(arguments))
