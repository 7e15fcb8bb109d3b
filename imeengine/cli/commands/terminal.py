"""The commands that keep running: the terminal IME and `serve`."""

import sys
from argparse import Namespace
from pathlib import Path

from imeengine.cli import engine_options as engines
from imeengine.cli.running import text_output, warn
from imeengine.engine.engine import Engine
from imeengine.errors import ImeError, InputError
from imeengine.user.store.location import store_path


def type_or_filter(arguments: Namespace) -> None:
    if sys.stdin and sys.stdin.isatty():
        _type(arguments)
        return
    from imeengine.cli.filters import convert
    from imeengine.cli.main import make_parser

    convert(make_parser().parse_args(["convert"], arguments))


def _type(arguments: Namespace) -> None:
    from imeengine.frontends.settings import read_settings
    from imeengine.frontends.terminal.app import Terminal
    from imeengine.ime.session import Session
    from imeengine.user.store import recovery
    from imeengine.user.user_data import UserData

    output: Path | None = arguments.output
    if output and (output.is_dir() or not output.parent.is_dir()):
        raise InputError(f"{output}: cannot be written; -o needs a file in a folder that exists")
    settings = engines.overridden(read_settings(), arguments)
    names = arguments.model or [settings.model]
    loaded = [
        (Path(name).name or name, Engine.load(name, plugins=settings.plugins, fast=settings.fast))
        for name in names
    ]
    if settings.plugins:  # so that F3 shows what the plugins change
        loaded.append((f"{loaded[0][0]} without --plugin", Engine.load(names[0])))
    user, problem = None, recovery.offer(store_path())
    try:
        user = UserData()
    except ImeError as error:
        problem = f"Typing without your dictionary and learning: {error}"
    session = Session(
        loaded[0][1],
        user,
        learn=settings.learn,
        live=settings.live,
        history=settings.history,
        suggest=settings.suggest,
        romaji=settings.romaji,
        keymap=settings.keymap,
    )
    try:
        Terminal(session, loaded, problem).run()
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


def serve(arguments: Namespace) -> None:
    from imeengine.frontends.skkserv.lookup import Lookup
    from imeengine.frontends.skkserv.protocol import Responder
    from imeengine.frontends.skkserv.server import Server

    lookup = Lookup(engines.plain_engine(arguments), engines.open_store())
    responder = Responder(lookup, arguments.encoding, arguments.reply_encoding or arguments.encoding)
    try:
        server = Server(responder, arguments.port)
    except OSError as error:
        raise ImeError(
            f"cannot listen on port {arguments.port}: {error.strerror}; choose another --port"
        ) from error
    with server:
        warn(f"skkserv on 127.0.0.1:{server.server_address[1]} ({arguments.encoding}); Ctrl-C stops it")
        server.serve_forever()
