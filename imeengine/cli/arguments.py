"""The commands and flags of `imeengine`."""

import argparse
from pathlib import Path
from typing import Any

from imeengine import limits
from imeengine.cli.argument_types import (
    add_command,
    add_encoding,
    add_engine,
    add_output,
    japanese,
    positive_number,
    whole_number,
)
from imeengine.cli.typing_arguments import add_typing_commands
from imeengine.engine.lattices import DEFAULT_MARGIN

_NBEST = whole_number(1, limits.NBEST)


def _add_filter(parser: argparse.ArgumentParser, *formats: str) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="default: standard input")
    add_output(parser)
    add_engine(parser)
    add_encoding(parser)
    parser.add_argument(
        "--format", choices=("text", "tsv", "jsonl", *formats), default="text", help="see docs/files.md"
    )
    parser.add_argument("--jobs", type=whole_number(1, 256), default=1, metavar="N", help="processes to use")


def _add_context(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--context", type=japanese, default="", metavar="TEXT", help="the text to the left of the input"
    )
    parser.add_argument(
        "--romaji", action="store_true", help="the input is romaji; common slips are repaired"
    )


def _add_spellings(parser: Any) -> None:
    text = "also read pronunciations, such as ワタシワ; with --romaji, read Hepburn and Kunrei"
    parser.add_argument("--spoken", action="store_true", help=text)
    parser.add_argument("--join", action="store_true", help="drop the spaces between words")
    parser.add_argument("--keep-katakana", action="store_true", help="leave katakana as it is")


def _add_file_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what the text is like")
    _add_spellings(group)
    text = "give each line the one before as its context"
    group.add_argument("--running-context", action="store_true", help=text)
    group = parser.add_argument_group("records, of which one value is converted and all else is kept")
    text = "a column of a CSV or TSV file, by its title or counted from 1"
    group.add_argument("--column", type=japanese, metavar="NAME_OR_NUMBER", help=text)
    group.add_argument(
        "--field", type=japanese, metavar="NAME", help="a field of JSON Lines; a.b is b inside a"
    )
    text = "write the result as a new column or field (default: in place)"
    group.add_argument("--into", type=japanese, metavar="NAME", help=text)
    group = parser.add_argument_group("checking the results")
    group.add_argument("--confidence", action="store_true", help="add the chance that each result is right")
    group.add_argument("--scores", action="store_true", help="jsonl: add each plugin's scores")
    text = "report a bad line and pass it through; the exit status is then 1"
    group.add_argument("--keep-going", action="store_true", help=text)


def _add_converting(commands: Any) -> None:
    parser = add_command(
        commands,
        "convert",
        "imeengine.cli.commands.convert:convert",
        "convert kana to Japanese, a line out for each line in",
        "echo きょうはいいてんきですね | imeengine convert",
    )
    _add_filter(parser, "html")
    _add_context(parser)
    _add_file_options(parser)
    parser.add_argument("--nbest", type=_NBEST, default=1, metavar="N", help="candidates for each line")

    parser = add_command(
        commands,
        "reading",
        "imeengine.cli.commands.convert:reading",
        "turn Japanese text back into kana",
        "echo 今日は晴れ | imeengine reading",
    )
    _add_filter(parser)

    parser = add_command(
        commands,
        "explain",
        "imeengine.cli.commands.explain:explain",
        "show each plugin's score for each word of the top candidates",
        "imeengine explain はしをわたる",
    )
    parser.add_argument("kana", type=japanese, metavar="KANA", help="the reading to convert")
    parser.add_argument(
        "--nbest", type=_NBEST, default=3, metavar="N", help="candidates to show (default: 3)"
    )
    add_engine(parser)
    _add_context(parser)

    parser = add_command(
        commands,
        "lattice",
        "imeengine.cli.commands.lattice:lattice",
        "write the word lattice of a reading, with scores and posteriors",
        "imeengine lattice はしをわたる --format svg -o lattice.svg",
    )
    parser.add_argument("kana", type=japanese, metavar="READING", help="the reading to convert")
    formats = ("json", "dot", "svg", "fst", "slf")
    parser.add_argument(
        "--format", choices=formats, default="json", help="see docs/lattices.md (default: json)"
    )
    text = f"keep the paths that score this close to the best (default: {DEFAULT_MARGIN:g})"
    parser.add_argument("--margin", type=float, default=DEFAULT_MARGIN, metavar="NATS", help=text)
    text = "divide scores by this for the posteriors (default: 1)"
    parser.add_argument("--temperature", type=positive_number, default=1.0, metavar="T", help=text)
    parser.add_argument("--symbols", type=Path, metavar="OUT", help="fst: also write its symbol table")
    add_output(parser)
    add_engine(parser)
    _add_context(parser)

    parser = add_command(
        commands,
        "eval",
        "imeengine.cli.commands.evaluate:evaluate",
        "measure accuracy on rows of a reading and its correct texts",
        "imeengine eval test.tsv --model my-model --baseline default",
    )
    parser.add_argument("sets", nargs="+", metavar="SET", help="a TSV or CSV file")
    add_engine(parser)
    add_encoding(parser)
    _add_spellings(parser)
    parser.add_argument("--baseline", metavar="DIR", help="a model to compare with, or `default`")
    parser.add_argument(
        "--nbest", type=_NBEST, default=10, metavar="K", help="list size for top-k and oracle (default: 10)"
    )
    parser.add_argument("--errors", action="store_true", help="list the sentences that came out wrong")
    parser.add_argument("--json", action="store_true", help="print one JSON object for each set")

    parser = add_command(
        commands,
        "plugins",
        "imeengine.cli.commands.plugins:plugins",
        "list the plugins that can be used, and the model's weights",
        "imeengine plugins --plugin my_scorer.py",
    )
    add_engine(parser)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print("imeengine", version("imeengine"))
        parser.exit()


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "imeengine",
        description="Convert kana to Japanese. With no command, this is an IME on a terminal "
        "(F1 shows its keys) and a filter in a pipe. The text that you type is written out when you finish.",
    )
    parser.set_defaults(target="imeengine.cli.commands.terminal:type_or_filter")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version")
    add_engine(parser, is_top=True)
    add_output(parser, default=None)
    parser.add_argument("--no-learn", action="store_true", help="neither use nor record learning")
    parser.add_argument("--no-live", action="store_true", help="convert only on Space")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    _add_converting(commands)
    add_typing_commands(commands)
    return parser
