"""`ibus`."""

import sys
from argparse import Namespace
from importlib.util import find_spec

from imeengine.cli import engine_options
from imeengine.cli.streams import say, warn
from imeengine.errors import ImeError
from imeengine.frontends.desktop.typist import Typist
from imeengine.frontends.ibus import component, installing
from imeengine.frontends.ibus.display import Emit
from imeengine.frontends.ibus.service import Service


def ibus(arguments: Namespace) -> None:
    if arguments.component:
        sys.stdout.write(component.as_xml())
        return
    if not arguments.uninstall and not find_spec("jeepney"):
        raise ImeError("IBus needs the ibus extra: pip install 'imeengine[ibus]'")
    if arguments.install or arguments.uninstall:
        engine_options.refuse_engine_flags(arguments)
        for line in installing.install() if arguments.install else installing.uninstall():
            say(line)
    else:
        _serve(arguments)


def _serve(arguments: Namespace) -> None:
    from imeengine.frontends.ibus.bus import Server, connect

    engine_options.only_model(arguments)
    connection = connect()
    typist = Typist(engine_options.flags_of(arguments))
    for problem in typist.settings.problems:
        warn(problem)
    # IBus asks for a new engine at each switch of input source. They share one input method, and so its mode.
    method, before_key = typist.new_method()
    method.warm_up()

    def make_service(emit: Emit) -> Service:
        method.reset()
        return Service(method, emit, before_key)

    Server(connection, make_service).run()
