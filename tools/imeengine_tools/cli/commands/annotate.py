"""`annotate`."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from imeengine.files.output import text_output
from imeengine.model_files.manifest import read_manifest
from imeengine.text.escaping import tsv_row
from imeengine_tools.cli.corpus_options import workers
from imeengine_tools.corpus.annotation import analyser
from imeengine_tools.corpus.text import find_files, sentences
from imeengine_tools.lm.arpa import escaped

_SENTENCES_A_JOB = 2000


def _annotated_lines(lexicon: Path, word_lists: tuple[Path, ...], form: str, batch: list[str]) -> str:
    model = analyser(lexicon, word_lists)
    lines = []
    for sentence in batch:
        words = model.analyzer.words(sentence)
        if form == "pairs":
            lines.append(tsv_row("".join(word.reading for word in words), sentence))
        elif form == "tokens":
            lines.append(" ".join(escaped(model.lexicon.surfaces[word.token]) for word in words))
        else:
            lines.append(" ".join(f"{escaped(word.surface)}/{escaped(word.reading)}" for word in words))
    return "".join(line + "\n" for line in lines)


def annotate(arguments: Namespace) -> None:
    manifest, files = read_manifest(arguments.model), find_files(arguments.text)
    remaining = sentences(files, arguments.encoding)
    batches: Iterator[list[str]] = iter(lambda: list(islice(remaining, _SENTENCES_A_JOB)), [])
    job = partial(_annotated_lines, manifest.lexicon.resolve(), manifest.word_lists, arguments.format)
    with text_output(arguments.output, files) as write:
        for text in workers(arguments).map(job, batches, "annotating"):
            write(text)
