"""`lm`, `perplexity`, `cluster`, `mix` and `arpa`."""

import shutil
from argparse import Namespace
from pathlib import Path

import numpy as np

from imeengine.cli.running import binary_output, say, text_output
from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.lexicon.word_list import read_word_list
from imeengine.model_files.manifest import PluginSpec
from imeengine.text.escaping import json_line
from imeengine_plugins.mixture import Mixture
from imeengine_tools.cli.corpus_options import annotated
from imeengine_tools.clustering.exchange import standard_classes
from imeengine_tools.clustering.tree import ClassTree
from imeengine_tools.corpus.annotation import analyser_of
from imeengine_tools.corpus.text import find_files, sentences
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.lm import kinds
from imeengine_tools.lm.arpa import arpa_lines, read_arpa
from imeengine_tools.lm.backoff import save_models
from imeengine_tools.lm.mixture import mixture_weights
from imeengine_tools.lm.perplexity import WordTree, log_probabilities, measure_perplexity, word_model
from imeengine_tools.model_folder import Table, new_model, with_word_model, write_word_list

_FILE = "words.bin"


def lm(arguments: Namespace) -> None:
    settings = kinds.Settings(**{key: getattr(arguments, key) for key in kinds.Settings._fields})
    settings.check()
    with new_model(arguments.output, arguments.model) as draft, annotated(arguments) as corpus:
        counts = corpus.token_counts()
        vocabulary = Vocabulary.most_frequent(
            corpus.model.lexicon, counts, arguments.vocabulary, arguments.min_count
        )
        model = kinds.train(corpus, vocabulary, settings)
        save_models(draft.folder / _FILE, vocabulary, {"": model}, arguments.bits)
        draft.describe(with_word_model({"name": settings.kind, "file": _FILE}))
    say(
        f"wrote {arguments.output}: {model.ngram_count:,} n-grams over {len(vocabulary):,} words, "
        f"from {counts.sum():,} tokens"
    )


def perplexity(arguments: Namespace) -> None:
    report = measure_perplexity(Model.load(arguments.folder), sentences(arguments.text, arguments.encoding))
    lines = (
        "perplexity {perplexity:.2f} ({perplexity_without_oov:.2f} without unknown words)\n"
        "unknown words {oov_rate:.2%} of {words:,}, in {sentences:,} sentences"
    )
    say(json_line(report) if arguments.json else lines.format(**report))


def cluster(arguments: Namespace) -> None:
    with text_output(arguments.output, find_files(arguments.text)) as write, annotated(arguments) as corpus:
        vocabulary = Vocabulary.most_frequent(
            corpus.model.lexicon, corpus.token_counts(), arguments.vocabulary
        )
        counts, size = corpus.counts(vocabulary, 2), len(vocabulary)
        if arguments.method == "exchange" and arguments.flat:
            tree = ClassTree(standard_classes(counts, size, arguments.flat)[:, None])
        else:
            branching, depth = (
                (arguments.flat, 1) if arguments.flat else (arguments.branching, arguments.depth)
            )
            tree = kinds.TREES[arguments.method](counts, size, branching, depth, arguments.min_class_size)
        write("".join(line + "\n" for line in tree.outline(vocabulary.words)))


def _copied(spec: PluginSpec, folder: Path) -> Table:
    """Return a plugin's table, with its files copied into `folder`."""
    table: Table = {"name": spec.name, "weight": spec.weight, **spec.options}
    if "file" in table:
        name = f"part{len(list(folder.iterdir()))}{table['file'].suffix}"
        shutil.copyfile(table["file"], folder / name)
        table["file"] = name
    return table | (
        {"components": [_copied(part, folder) for part in spec.components]} if spec.components else {}
    )


def mix(arguments: Namespace) -> None:
    models = [Model.load(folder) for folder in arguments.folders]
    with new_model(arguments.output, arguments.model) as draft:
        components = [
            _copied(
                next(spec for spec in model.manifest.plugins if spec.id == word_model(model).id), draft.folder
            )
            for model in models
        ]
        words = [
            word for model in models for path in model.manifest.word_lists for word in read_word_list(path)
        ]
        write_word_list(draft.folder / "words.tsv", list(dict.fromkeys(words)))
        table = {"words": "words.tsv"} | with_word_model({"name": "li", "components": components})
        draft.describe(table)
        mixed = Model.load(draft.folder)
        held_out = [mixed.analyze(sentence) for sentence in sentences(arguments.held_out, arguments.encoding)]
        if not held_out:
            raise InputError("the held-out text holds no Japanese sentences")
        mixture = word_model(mixed).plugin
        assert isinstance(mixture, Mixture)
        shares = mixture_weights(np.array([log_probabilities(part, held_out) for part in mixture.components]))
        for folder, component, share in zip(arguments.folders, components, shares.tolist(), strict=True):
            component["weight"] = round(share, 6)
            say(f"{share:.3f} {folder}")
        draft.describe(table)
    say(f"wrote {arguments.output}")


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
