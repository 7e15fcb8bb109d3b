"""What the training commands make of the arguments that they have in common."""

import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from imeengine.engine.model import Model
from imeengine.model.manifest import read_manifest
from imeengine_tools.corpus.annotation import analyser
from imeengine_tools.corpus.shards import Corpus
from imeengine_tools.corpus.text import find_files, sentences
from imeengine_tools.workers import Workers, usable_cores


def workers(arguments: Namespace) -> Workers:
    return Workers(arguments.jobs or usable_cores(), arguments.scheduler)


def base_analyser(arguments: Namespace) -> Model:
    manifest = read_manifest(arguments.model)
    return analyser(manifest.lexicon, manifest.word_lists)


@contextmanager
def annotated(arguments: Namespace, model: Model | None = None) -> Iterator[Corpus]:
    """Annotate each TEXT as a source of its own, in --cache or else in a folder that is then removed."""
    sources = [(sentences(find_files([path]), arguments.encoding), 1.0) for path in arguments.text]
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.cache or Path(scratch)
        yield Corpus.annotate(model or base_analyser(arguments), sources, folder, workers(arguments))
