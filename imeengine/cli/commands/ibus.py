"""`ibus`."""

import sys
from argparse import Namespace
from importlib.util import find_spec

from imeengine.cli import engine_options as engines
from imeengine.cli.running import say, warn
from imeengine.engine.engine import Engine, model_of
from imeengine.errors import ImeError
from imeengine.frontends.ibus import component, installing
from imeengine.frontends.ibus.display import Emit
from imeengine.frontends.ibus.service import Service
from imeengine.frontends.settings import Settings, read_settings
from imeengine.ime.keys.mozc_files import with_files
from imeengine.ime.input_method import InputMethod
from imeengine.ime.options import Options
from imeengine.user.store import recovery
from imeengine.user.store.location import store_path
from imeengine.user.store.database import Store

# While another program holds the store, keys are better converted without it than kept waiting.
_STORE_WAIT_SECONDS = 0.2


def ibus(arguments: Namespace) -> None:
    if arguments.component:
        sys.stdout.write(component.as_xml())
        return
    if not arguments.uninstall and not find_spec("jeepney"):
        raise ImeError("IBus needs the ibus extra: pip install 'imeengine[ibus]'")
    if arguments.install or arguments.uninstall:
        if arguments.model or arguments.plugin or arguments.fast:
            raise ImeError("an installed engine takes its model and plugins from settings.toml")
        for line in installing.install() if arguments.install else installing.uninstall():
            say(line)
    else:
        _serve(arguments)


def _serve(arguments: Namespace) -> None:
    from imeengine.frontends.ibus.bus import Server, connect

    engines.only_model(arguments)
    connection = connect()
    # No one reads what an engine prints, and one that exits leaves the keyboard dead. So each part that
    # fails gives way to its default, and is reported at the first key.
    problems = list(filter(None, [recovery.offer(store_path())]))
    try:
        settings = engines.overridden(read_settings(), arguments)
    except ImeError as error:
        problems.append(f"Typing without your settings, and so without learning: {error}")
        settings = engines.overridden(Settings(learn=False), arguments)
    options = Options(settings.live, settings.learn, settings.history, settings.suggest)
    try:
        options = with_files(options, settings.romaji, settings.keymap)
    except ImeError as error:
        problems.append(f"Typing with the standard keys: {error}")
    try:
        engine = Engine.load(settings.model, plugins=settings.plugins, fast=settings.fast)
    except ImeError as error:
        if arguments.model or arguments.plugin:
            raise
        problems.append(f"Typing with the default model: {error}")
        engine = Engine.load()
    for problem in problems:
        warn(problem)
    store = Store(store_path(), wait_seconds=_STORE_WAIT_SECONDS, opens_now=False)

    def make_service(emit: Emit) -> Service:
        method = InputMethod(model_of(engine), store, options)
        method.warm_up()
        return Service(method, emit, " ".join(problems))

    Server(connection, make_service).run()
