"""The arguments of the commands that train, measure, mix and exchange language models."""

from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from pathlib import Path
from typing import Any

from imeengine.cli.argument_types import add_encoding, add_plugin, positive_number, whole_number
from imeengine_tools.cli.arguments.shared import (
    Flags,
    add_base,
    add_file_output,
    add_number,
    add_text,
    add_tool,
    add_workers,
)

_TRAINER_FLAGS = (
    *("order", "vocabulary", "min_count", "max_ngrams", "bits"),
    *("depth", "branching", "min_class_size", "classes", "equation", "tree", "distinct"),
    *("units", "dimensions", "passes"),
)


def _add_tree(parser: Flags) -> None:
    add_number(parser, "--depth", 3, "levels of the class tree", whole_number(0, 12))
    add_number(parser, "--branching", 6, "classes under each class", whole_number(2, 5000))
    add_number(parser, "--min-class-size", 2, "the fewest words in a class")


def _add_bits(parser: Flags) -> None:
    add_number(
        parser, "--bits", 0, "quantise scores to this many bits; 0 keeps them exact", whole_number(0, 16)
    )


def _option(text: str) -> tuple[str, Any]:
    from imeengine.plugin_api.requests import parse_option

    if not (text.partition("=")[0].isidentifier() and "=" in text):
        raise ArgumentTypeError("must be a name and a value, as in epochs=3")
    return parse_option(text)


def _add_trainer_flags(parser: ArgumentParser) -> None:
    """Only those that are given reach the trainer, which has defaults of its own."""
    group = parser.add_argument_group("options of the built-in kinds")
    add_number(group, "--order", 3, "words in an n-gram, up to 5", whole_number(1, 5))
    add_number(group, "--vocabulary", None, "keep only this many of the most frequent words")
    add_number(group, "--min-count", None, "rarer words count as unknown (default: 1; recurrent: 2)")
    add_number(group, "--max-ngrams", None, "kn: prune by relative entropy to this size")
    _add_bits(group)
    _add_tree(group)
    add_number(group, "--classes", 500, "class: the number of classes", whole_number(2, 5000))
    text = "class: 21 predicts words from classes, and 22 classes from classes"
    add_number(group, "--equation", 21, text, whole_number(21, 22))
    text = "hclm, lihlm: how words are clustered (default: exchange)"
    group.add_argument("--tree", choices=("exchange", "mdi"), help=text)
    text = "hclm, lihlm: our counts for classes (default), or the paper's"
    group.add_argument("--distinct", action=BooleanOptionalAction, help=text)
    add_number(group, "--units", 256, "recurrent: the size of its memory, a multiple of 32")
    add_number(group, "--dimensions", 128, "recurrent: numbers in a word's vector, a multiple of 32")
    add_number(group, "--passes", 3, "recurrent: passes over the text, whole or not", positive_number)
    parser.set_defaults(trainer_flags=_TRAINER_FLAGS, **dict.fromkeys(_TRAINER_FLAGS))


def add_commands(commands: Any) -> None:
    summary = "train a language model"
    parser = add_tool(commands, "lm", "lm:lm", summary, "lm corpus/ --kind kn -o my-model")
    add_text(parser)
    parser.add_argument(
        "--kind",
        default="kn",
        metavar="NAME_OR_FILE",
        help="kn (default), katz, interpolated, class, hclm, lihlm, recurrent, or a plugin with `train`",
    )
    parser.add_argument(
        "--set", action="append", type=_option, metavar="KEY=VALUE", help="a keyword argument for its `train`"
    )
    add_base(parser)
    add_workers(parser)
    _add_trainer_flags(parser)

    summary = "train word vectors on a text, and add them to a model as a context scorer"
    parser = add_tool(commands, "embed", "embed:embed", summary, "embed corpus/ -o my-model")
    add_text(parser)
    add_base(parser)
    add_number(parser, "--vocabulary", 100_000, "the most frequent words, which get vectors")
    add_number(parser, "--dimensions", 128, "numbers in a vector: a multiple of 16", whole_number(16, 256))
    add_number(parser, "--epochs", None, "passes over the text (default: 3, or up to 12 for a small one)")
    add_workers(parser)

    summary = "measure a model's perplexity on text"
    parser = add_tool(commands, "perplexity", "perplexity:perplexity", summary, "perplexity default a.txt")
    parser.add_argument("folder", metavar="DIR", help="a model, or `default`")
    add_text(parser)
    add_plugin(parser)
    parser.add_argument(
        "--of", metavar="ID", help="the plugin to measure (default: that of --plugin, or the word n-gram)"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")

    summary = "find word classes, and print them as an outline"
    parser = add_tool(commands, "cluster", "cluster:cluster", summary, "cluster corpus/ -o tree.txt")
    add_text(parser)
    parser.add_argument("--method", choices=("mdi", "exchange"), default="mdi", help="default: mdi")
    add_number(parser, "--flat", None, "this many classes, and no tree", whole_number(2, 5000))
    _add_tree(parser)
    add_number(parser, "--vocabulary", 20_000, "the words to cluster")
    add_file_output(parser)
    add_base(parser, writes_model=False)
    add_workers(parser)

    summary = "interpolate the language models of several models, with shares set by EM"
    parser = add_tool(commands, "mix", "mix:mix", summary, "mix words classes --held-out a.txt -o both")
    parser.add_argument("folders", nargs="+", metavar="DIR", help="a model, or `default`")
    parser.add_argument(
        "--held-out", nargs="+", type=Path, required=True, metavar="TEXT", help="text new to all"
    )
    add_base(parser)
    add_encoding(parser)

    summary = "exchange n-grams with KenLM and SRILM"
    actions = commands.add_parser("arpa", help=summary, description=summary).add_subparsers(required=True)
    summary = "make a model of an ARPA file"
    parser = add_tool(actions, "import", "arpa:import_arpa", summary, "arpa import a.arpa -o my-model")
    parser.add_argument("file", type=Path, metavar="FILE", help="its words are surfaces")
    add_base(parser)
    _add_bits(parser)
    add_encoding(parser)
    summary = "write a model's n-gram as ARPA"
    parser = add_tool(actions, "export", "arpa:export_arpa", summary, "arpa export default -o a.arpa")
    parser.add_argument("folder", metavar="DIR", help="a model, or `default`")
    add_plugin(parser)
    add_file_output(parser)
