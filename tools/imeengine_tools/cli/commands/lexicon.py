"""`lexicon`."""

from argparse import Namespace
from pathlib import Path

from imeengine.cli.streams import say
from imeengine.errors import InputError
from imeengine.lexicon.word_list import ListedWord
from imeengine_tools.corpus.annotation import analyser_of
from imeengine_tools.lexicon.mozc import read_mozc
from imeengine_tools.lexicon.source import Entry, LexiconSource
from imeengine_tools.lexicon.tables import read_lexicon_table
from imeengine_tools.model_folder import CLASSES, new_model, write_word_list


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
