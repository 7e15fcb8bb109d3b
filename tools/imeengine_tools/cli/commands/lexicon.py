"""`lexicon` and `annotate`."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from imeengine.cli.running import say, text_output
from imeengine.errors import InputError
from imeengine.lexicon.word_list import ListedWord
from imeengine.model_files.manifest import read_manifest
from imeengine.text.escaping import tsv_row
from imeengine_tools.cli.corpus_options import workers
from imeengine_tools.corpus.annotation import analyser, analyser_of
from imeengine_tools.corpus.text import find_files, sentences
from imeengine_tools.lexicon.mozc import read_mozc
from imeengine_tools.lexicon.source import Entry, LexiconSource
from imeengine_tools.lexicon.tables import read_lexicon_table
from imeengine_tools.lm.arpa import escaped
from imeengine_tools.model_folder import CLASSES, new_model, write_word_list

_SENTENCES_A_JOB = 2000


def _start(arguments: Namespace, packages: list[Path]) -> LexiconSource:
    if not packages:
        return LexiconSource.with_grammar_of(analyser_of(arguments.model).lexicon)
    if len(packages) > 1 or not arguments.classes or arguments.extend:
        raise InputError(
            f"{packages[0]}: Mozc's dictionary is given once, with --classes id.def and no --extend"
        )
    return read_mozc(packages[0], arguments.classes)


def lexicon(arguments: Namespace) -> None:
    packages = [path for path in arguments.sources if path.suffix == ".whl" or path.is_dir()]
    with new_model(arguments.output, arguments.model if arguments.extend else None) as draft:
        source = _start(arguments, packages)
        rows = [
            row
            for path in arguments.sources
            if path not in packages
            for row in read_lexicon_table(path, len(source.grammar.roles), arguments.encoding)
        ]
        words = [row for row in rows if isinstance(row, ListedWord)]
        if arguments.extend and len(words) < len(rows):
            raise InputError("--extend takes parts of speech, not class numbers")
        source.entries += [row for row in rows if isinstance(row, Entry)]
        source.add(words)
        if arguments.extend:
            write_word_list(draft.folder / "words.tsv", words)
            draft.describe({"words": "words.tsv"})
        else:
            source.write(draft.folder / "lexicon.bin")
            draft.describe({"lexicon": "lexicon.bin", "plugin": [{"id": CLASSES, "name": "class-bigram"}]})
    say(f"wrote {arguments.output}: {len(source.entries):,} entries")


def _annotated_lines(lexicon: Path, word_lists: tuple[Path, ...], form: str, batch: list[str]) -> str:
    model = analyser(lexicon, word_lists)
    lines = []
    for sentence in batch:
        words = model.analyze(sentence)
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
