"""The arguments of `adapt`, `rerank`, `tune` and `similarity`."""

from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from imeengine.cli.argument_types import whole_number
from imeengine_tools.cli.arguments.shared import add_base, add_number, add_text, add_tool, add_workers

_TRAINERS = (
    "perceptron",
    "perceptron-delta",
    "boosting",
    "shrinkage",
    "fslr",
    "f-boosting",
    "blasso",
    "msr",
    "expected-risk",
)


def _add_learner(parser: ArgumentParser, methods: Sequence[str]) -> None:
    add_text(parser, pairs=True)
    add_base(parser)
    parser.add_argument("--method", choices=methods, default=methods[0], help=f"default: {methods[0]}")
    parser.add_argument("--no-headwords", dest="headwords", action="store_false", help="no headword bigrams")
    add_workers(parser)


def add_commands(commands: Any) -> None:
    summary = "adapt a model to your own text, and report what it gains"
    parser = add_tool(commands, "adapt", "adapt:adapt", summary, "adapt my-notes/ -o my-model")
    _add_learner(parser, ("auto", "li", "class", "mapping", "context", *_TRAINERS))
    parser.add_argument("--as-reranker", action="store_true", help="apply trained weights after the search")
    parser.add_argument(
        "--background",
        dest="background_text",
        nargs="+",
        type=Path,
        metavar="TEXT",
        help="class, mapping: text of the base model's domain (default: drawn from the model)",
    )
    add_number(parser, "--classes", 150, "class: the number of classes", whole_number(2, 2000))
    clusterings = ("adaptive", "standard", "bigram")
    parser.add_argument(
        "--clustering", choices=clusterings, default="adaptive", help="class: default adaptive"
    )
    parser.add_argument(
        "--no-history", dest="history", action="store_false", help="class: use p(word | class)"
    )
    parser.add_argument("--targets", type=Path, metavar="OUT", help="mapping: write the ranked targets here")

    summary = "train a reranker of 100-best lists, on text that the model has not seen"
    parser = add_tool(commands, "rerank", "adapt:adapt", summary, "rerank pairs.tsv --method blasso -o mine")
    _add_learner(parser, _TRAINERS)
    parser.set_defaults(as_reranker=True)

    summary = "set a model's plugin weights by minimum error, on text that it has not seen"
    parser = add_tool(commands, "tune", "tune:tune", summary, "tune pairs.tsv --model mine -o tuned")
    add_text(parser, pairs=True)
    add_base(parser)
    parser.add_argument(
        "--only", action="append", metavar="ID", help="tune this weight alone; may be repeated"
    )

    summary = "print the cross entropy between corpora; each TEXT is one"
    parser = add_tool(
        commands, "similarity", "similarity:similarity", summary, "similarity news/ chat/ a.txt"
    )
    add_text(parser)
    add_number(parser, "--vocabulary", 60_000, "the size of the shared vocabulary")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_base(parser, writes_model=False)
    add_workers(parser)
