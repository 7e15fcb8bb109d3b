"""`imeengine` with no command: the IME on a terminal, and a filter in a pipe."""

import sys
from argparse import Namespace
from pathlib import Path

from imeengine.cli import engine_options
from imeengine.cli.streams import warn
from imeengine.engine.engine import Engine
from imeengine.errors import ImeError, InputError
from imeengine.files.output import text_output
from imeengine.user.store.location import store_path


def type_or_filter(arguments: Namespace) -> None:
    if sys.stdin and sys.stdin.isatty():
        _type(arguments)
        return
    from imeengine.cli.arguments import make_parser
    from imeengine.cli.commands.convert import convert

    convert(make_parser().parse_args(["convert"], arguments))


def _type(arguments: Namespace) -> None:
    from imeengine.frontends.live_settings import LiveSettings
    from imeengine.frontends.terminal.app import Terminal
    from imeengine.ime.keys.keymap import KEYMAP
    from imeengine.ime.session import Session, method_of
    from imeengine.user.store import recovery
    from imeengine.user.user_data import UserData

    output: Path | None = arguments.output
    if output and (output.is_dir() or not output.parent.is_dir()):
        raise InputError(f"{output}: cannot be written; -o needs a file in a folder that exists")
    live = LiveSettings(engine_options.flags_of(arguments), KEYMAP, strict=True)
    settings = live.settings
    names = arguments.model or [settings.model]
    others = [engine_options.load(name, settings.plugins, settings.fast, arguments) for name in names[1:]]
    loaded = [
        (Path(name).name or name, engine) for name, engine in zip(names, [live.engine, *others], strict=True)
    ]
    if settings.plugins:  # so that F3 shows what the plugins change
        loaded.append((f"{loaded[0][0]} without --plugin", Engine.load(names[0])))
    user, problem = None, recovery.offer(store_path())
    try:
        user = UserData()
    except ImeError as error:
        problem = f"Typing without your dictionary and learning: {error}"
    session = Session(live.engine, user)
    live.start(method := method_of(session)).use(options=live.options)
    try:
        Terminal(session, loaded, problem, lambda: live.before_key(method)).run()
    finally:
        _deliver(session.text, output)


def _deliver(text: str, output: Path | None) -> None:
    """An existing file is left alone if nothing was typed. If it cannot be written, the text is printed."""
    if not text and (output is None or output.exists()):
        return
    try:
        with text_output(output) as write:
            write(text if not text or text.endswith("\n") else text + "\n")
    except OSError:
        warn(text)
        raise
