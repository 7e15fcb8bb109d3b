"""`similarity`."""

from argparse import Namespace
from pathlib import Path

from imeengine.cli.streams import say
from imeengine.text.aligned_tables import aligned
from imeengine.text.escaping import json_line
from imeengine_tools.adaptation.similarity import entropies
from imeengine_tools.cli.corpus_options import annotated


def similarity(arguments: Namespace) -> None:
    names = [str(path) for path in arguments.text]
    with annotated(arguments) as corpus:
        matrix = entropies(corpus, names, arguments.vocabulary)
    if arguments.json:
        say(
            json_line(
                {
                    "corpora": names,
                    "cross_entropy": matrix.tolist(),
                    "self_entropy": matrix.diagonal().tolist(),
                }
            )
        )
        return
    say("Bits a word, of each row's text under each column's model. The diagonal is self entropy.")
    rows = [[name, *(f"{value:.2f}" for value in row)] for name, row in zip(names, matrix, strict=True)]
    say("\n".join(aligned([["", *(Path(name).name for name in names)], *rows])))
