"""`cluster`."""

from argparse import Namespace

from imeengine.files.output import text_output
from imeengine_tools.cli.corpus_options import annotated
from imeengine_tools.clustering.exchange import standard_classes
from imeengine_tools.clustering.tree import ClassTree
from imeengine_tools.corpus.text import find_files
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.trainers.ngrams import TREES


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
            tree = TREES[arguments.method](counts, size, branching, depth, arguments.min_class_size)
        write("".join(line + "\n" for line in tree.outline(vocabulary.words)))
