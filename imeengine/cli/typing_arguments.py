"""The commands and flags of `imeengine` that have to do with typing."""

import argparse
from typing import Any

from imeengine.cli.argument_types import (
    add_command,
    add_encoding,
    add_engine,
    add_output,
    japanese,
    whole_number,
)
from imeengine.lexicon.parts_of_speech import LABELS


def _add_dictionary(commands: Any) -> None:
    summary = "manage your own words"
    actions = commands.add_parser("dict", help=summary, description=summary).add_subparsers(
        required=True, metavar="ACTION"
    )

    def action(name: str, handler: str, summary: str, example: str) -> argparse.ArgumentParser:
        target = f"imeengine.cli.commands.dictionary:{handler}"
        return add_command(actions, name, target, summary, f"imeengine dict {name} {example}")

    parser = action("add", "add_words", "add a word", "ぐぐる ググる --pos 動詞ラ行五段")
    parser.add_argument(
        "reading", type=japanese, metavar="READING", help="kana; it may hold Latin letters or digits"
    )
    parser.add_argument("word", type=japanese, metavar="WORD", help="what it converts to")
    parser.add_argument(
        "--pos", type=japanese, default=LABELS[0], help=f"one of {' '.join(LABELS)} (hides the word)"
    )
    parser.add_argument("--comment", type=japanese, default="", help="a note, kept for export")
    parser = action("remove", "remove_words", "remove a word, or all the words of a reading", "ぐぐる ググる")
    parser.add_argument("reading", type=japanese, metavar="READING", help="as it was added")
    parser.add_argument(
        "word", type=japanese, nargs="?", metavar="WORD", help="default: every word of the reading"
    )
    action("list", "list_words", "list your words", "")
    parser = action(
        "import",
        "import_words",
        "import a Mozc, Google, MS-IME, ATOK, macOS or SKK dictionary",
        "SKK-JISYO.L",
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help="the format is recognised from the contents")
    parser.add_argument("--own", action="store_true", help="favour the words of a large or SKK file too")
    parser.add_argument(
        "--as-is", action="store_true", help="accept words that are mostly digits, or all alike"
    )
    add_encoding(parser)
    action("recover", "recover_words", "bring back the words and learning of a store that was set aside", "")
    parser = action(
        "export", "export_words", "write your words for another IME", "--format msime -o words.txt"
    )
    parser.add_argument("--format", choices=("mozc", "msime", "plist"), default="mozc", help="default: mozc")
    add_output(parser)

    parser = add_command(
        commands,
        "forget",
        "imeengine.cli.commands.forget:forget",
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
        "imeengine.cli.commands.serve:serve",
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
    add_engine(parser)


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
    add_engine(parser)

    parser = add_command(
        commands,
        "fcitx",
        "imeengine.cli.commands.fcitx:fcitx",
        "type in any Linux application, as a Fcitx 5 addon",
        "imeengine fcitx --install",
    )
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--install", action="store_true", help="build it and make it known, for this user")
    what.add_argument("--uninstall", action="store_true", help="undo --install")


def _add_editors(commands: Any) -> None:
    summary = "answer Emacs's mozc.el, in the place of mozc_emacs_helper"
    example = """(setq mozc-helper-program-name "imeengine" mozc-helper-program-args '("emacs"))"""
    parser = add_command(commands, "emacs", "imeengine.cli.commands.editors:emacs", summary, example)
    parser.add_argument("--suppress_stderr", action="store_true", help="mozc.el passes this; it is always so")
    add_engine(parser)

    summary = "be the input method of any editor, over JSON lines; see docs/protocol.md"
    example = """echo '{"op": "key", "key": "a"}' | imeengine protocol"""
    add_engine(add_command(commands, "protocol", "imeengine.cli.commands.editors:protocol", summary, example))


def _add_settings(commands: Any) -> None:
    def command(among: Any, name: str, handler: str, summary: str, example: str) -> argparse.ArgumentParser:
        target = f"imeengine.cli.commands.settings:{handler}"
        return add_command(among, name, target, summary, f"imeengine settings {example}")

    summary = "show, check or change the settings of the IME"
    actions = command(commands, "settings", "show", summary, "set punctuation ，．").add_subparsers(
        metavar="ACTION"
    )
    command(actions, "show", "show", "show every setting, and what it can be", "show")
    command(
        actions, "check", "check", "try the settings, and the files and the model that they name", "check"
    )
    parser = command(
        actions, "set", "set_value", "change a setting; a running IME follows", "set keymap atok"
    )
    parser.add_argument("key", metavar="KEY", help="as `imeengine settings` shows it")
    parser.add_argument("value", type=japanese, metavar="VALUE", help="text needs no quotes")
    parser = command(actions, "unset", "unset", "put a setting back to its default", "unset keymap")
    parser.add_argument("key", metavar="KEY", help="as `imeengine settings` shows it")


def add_typing_commands(commands: Any) -> None:
    for add in (_add_settings, _add_dictionary, _add_desktop, _add_editors, _add_server):
        add(commands)
