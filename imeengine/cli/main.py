"""The arguments of `imeengine`."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from imeengine import limits
from imeengine.cli.running import add_command, add_encoding, japanese, run, whole_number
from imeengine.lexicon.parts_of_speech import LABELS

_NBEST = whole_number(1, limits.NBEST)


def _add_engine(parser: argparse.ArgumentParser, is_top: bool = False) -> None:
    # A command must not reset what was given before its name.
    default = None if is_top else argparse.SUPPRESS
    models = "; give several to switch between them with F3" if is_top else ""
    parser.add_argument(
        "--model",
        action="append",
        metavar="DIR",
        default=default,
        help=f"a model folder (default: built in){models}",
    )
    parser.add_argument(
        "--plugin",
        action="append",
        metavar="NAME_OR_FILE[=WEIGHT]",
        default=default,
        help="add a plugin, or change the weight of one of the model's; may be repeated",
    )
    parser.add_argument(
        "--fast", action="store_true", default=default, help="about three times as fast, and less accurate"
    )


def _add_output(parser: argparse.ArgumentParser, default: Any = argparse.SUPPRESS) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", default=default, help="write to a file, atomically"
    )


def _add_filter(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="default: standard input")
    _add_output(parser)
    _add_engine(parser)
    add_encoding(parser)
    parser.add_argument(
        "--format", choices=("text", "tsv", "jsonl"), default="text", help="see docs/command-line.md"
    )
    parser.add_argument("--jobs", type=whole_number(1, 256), default=1, metavar="N", help="processes to use")


def _add_context(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--context", type=japanese, default="", metavar="TEXT", help="the text to the left of the input"
    )
    parser.add_argument(
        "--romaji", action="store_true", help="the input is romaji; common slips are repaired"
    )


def _add_converting(commands: Any) -> None:
    parser = add_command(
        commands,
        "convert",
        "imeengine.cli.filters:convert",
        "convert kana to Japanese, a line out for each line in",
        "echo きょうはいいてんきですね | imeengine convert",
    )
    _add_filter(parser)
    _add_context(parser)
    parser.add_argument("--nbest", type=_NBEST, default=1, metavar="N", help="candidates for each line")

    parser = add_command(
        commands,
        "reading",
        "imeengine.cli.filters:reading",
        "turn Japanese text back into kana",
        "echo 今日は晴れ | imeengine reading",
    )
    _add_filter(parser)

    parser = add_command(
        commands,
        "explain",
        "imeengine.cli.commands.plugins:explain",
        "show each plugin's score for each word of the top candidates",
        "imeengine explain はしをわたる",
    )
    parser.add_argument("kana", type=japanese, metavar="KANA", help="the reading to convert")
    parser.add_argument(
        "--nbest", type=_NBEST, default=3, metavar="N", help="candidates to show (default: 3)"
    )
    _add_engine(parser)
    _add_context(parser)

    parser = add_command(
        commands,
        "eval",
        "imeengine.cli.evaluate:evaluate",
        "measure accuracy on rows of a reading and its correct texts",
        "imeengine eval test.tsv --model my-model --baseline default",
    )
    parser.add_argument("sets", nargs="+", metavar="SET", help="a TSV or CSV file")
    _add_engine(parser)
    add_encoding(parser)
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
    _add_engine(parser)


def _add_dictionary(commands: Any) -> None:
    summary = "manage your own words"
    actions = commands.add_parser("dict", help=summary, description=summary).add_subparsers(
        required=True, metavar="ACTION"
    )

    def action(name: str, summary: str, example: str) -> argparse.ArgumentParser:
        return add_command(
            actions,
            name,
            f"imeengine.cli.commands.dictionary:{name}_words",
            summary,
            f"imeengine dict {name} {example}",
        )

    parser = action("add", "add a word", "ぐぐる ググる --pos 動詞ラ行五段")
    parser.add_argument(
        "reading", type=japanese, metavar="READING", help="kana; it may hold Latin letters or digits"
    )
    parser.add_argument("word", type=japanese, metavar="WORD", help="what it converts to")
    parser.add_argument(
        "--pos", type=japanese, default=LABELS[0], help=f"one of {' '.join(LABELS)} (hides the word)"
    )
    parser.add_argument("--comment", type=japanese, default="", help="a note, kept for export")
    parser = action("remove", "remove a word, or all the words of a reading", "ぐぐる ググる")
    parser.add_argument("reading", type=japanese, metavar="READING", help="as it was added")
    parser.add_argument(
        "word", type=japanese, nargs="?", metavar="WORD", help="default: every word of the reading"
    )
    action("list", "list your words", "")
    parser = action("import", "import a Mozc, Google, MS-IME, ATOK, macOS or SKK dictionary", "SKK-JISYO.L")
    parser.add_argument("files", nargs="+", metavar="FILE", help="the format is recognised from the contents")
    parser.add_argument("--own", action="store_true", help="favour the words of a large or SKK file too")
    add_encoding(parser)
    action("recover", "bring back the words and learning of a store that was set aside", "")
    parser = action("export", "write your words for another IME", "--format msime -o words.txt")
    parser.add_argument("--format", choices=("mozc", "msime", "plist"), default="mozc", help="default: mozc")
    _add_output(parser)

    parser = add_command(
        commands,
        "forget",
        "imeengine.cli.commands.dictionary:forget",
        "forget what was learned",
        "imeengine forget かんじ 幹事",
    )
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument(
        "reading", type=japanese, nargs="?", metavar="READING", help="forget the choices for this reading"
    )
    what.add_argument("--all", action="store_true", help="forget everything; your dictionary stays")
    what.add_argument("--history", action="store_true", help="forget what was committed; corrections stay")
    parser.add_argument("word", type=japanese, nargs="?", metavar="WORD", help="forget only this one")


def _add_server(commands: Any) -> None:
    parser = add_command(
        commands,
        "serve",
        "imeengine.cli.commands.terminal:serve",
        "answer SKK clients (skkserv) on 127.0.0.1",
        "imeengine serve --port 1178 --encoding utf-8",
    )
    parser.add_argument(
        "--port", type=whole_number(0, 65535), default=1178, metavar="N", help="default: 1178; 0 picks one"
    )
    encodings = ("euc-jp", "utf-8")

    def encoding(name: str) -> str:
        return {"eucjp": "euc-jp", "utf8": "utf-8"}.get(name.lower().replace("-", "").replace("_", ""), name)

    parser.add_argument(
        "--encoding", type=encoding, choices=encodings, default="euc-jp", help="default: euc-jp"
    )
    parser.add_argument(
        "--reply-encoding", type=encoding, choices=encodings, help="if it differs from the requests'"
    )
    _add_engine(parser)


def _add_desktop(commands: Any) -> None:
    parser = add_command(
        commands,
        "ibus",
        "imeengine.cli.commands.ibus:ibus",
        "type in any Linux application, as an IBus engine",
        "imeengine ibus --install",
    )
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--install", action="store_true", help="make it known to IBus, for this user")
    what.add_argument("--uninstall", action="store_true", help="undo --install")
    what.add_argument("--component", action="store_true", help="print its component XML, for packagers")
    _add_engine(parser)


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
    _add_engine(parser, is_top=True)
    _add_output(parser, default=None)
    parser.add_argument("--no-learn", action="store_true", help="neither use nor record learning")
    parser.add_argument("--no-live", action="store_true", help="convert only on Space")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    _add_converting(commands)
    _add_dictionary(commands)
    _add_server(commands)
    _add_desktop(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    return run(make_parser(), argv)
