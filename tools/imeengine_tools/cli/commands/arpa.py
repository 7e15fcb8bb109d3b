"""`arpa import` and `arpa export`."""

from argparse import Namespace

import numpy as np

from imeengine.cli.streams import say
from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.files.output import binary_output
from imeengine_tools.corpus.annotation import analyser_of
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.lm.arpa import arpa_lines, read_arpa
from imeengine_tools.lm.backoff import save_models
from imeengine_tools.lm.plugin_lookup import word_model
from imeengine_tools.lm.word_tree import WordTree
from imeengine_tools.model_folder import new_model, with_word_model

_FILE = "words.bin"


def import_arpa(arguments: Namespace) -> None:
    with new_model(arguments.output, arguments.model) as draft:
        words, model = read_arpa(arguments.file, arguments.encoding)
        vocabulary = Vocabulary(analyser_of(arguments.model).lexicon, words)
        save_models(draft.folder / _FILE, vocabulary, {"": model}, arguments.bits)
        draft.describe(with_word_model({"name": "arpa", "file": _FILE}))
    known = np.count_nonzero(vocabulary.tokens) + 1
    say(
        f"wrote {arguments.output}: {model.ngram_count:,} n-grams; "
        f"the lexicon has {known:,} of its {len(words):,} words"
    )


def export_arpa(arguments: Namespace) -> None:
    tree = WordTree.of(word_model(Model.load(arguments.folder)).plugin)
    if tree is None:
        raise InputError(f"{arguments.folder}: ARPA holds only word n-grams, not classes or mixtures")
    with binary_output(arguments.output) as stream:
        stream.writelines(line.encode() for line in arpa_lines(tree))
