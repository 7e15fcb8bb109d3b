"""`protocol` and `emacs`: the input method on standard input and output."""

from argparse import Namespace

from imeengine.cli import engine_options
from imeengine.frontends.desktop.standard_streams import answering, request_lines
from imeengine.frontends.desktop.typist import Typist


def protocol(arguments: Namespace) -> None:
    from imeengine.frontends.protocol.server import GREETING, Server

    engine_options.only_model(arguments)
    answer = answering()
    server = Server(Typist(engine_options.flags_of(arguments)))
    answer(GREETING)
    for line in request_lines():
        answer(server.answer(line))


def emacs(arguments: Namespace) -> None:
    from imeengine.frontends.emacs.helper import GREETING, Helper
    from imeengine.frontends.emacs.keys import EMACS_KEYMAP

    engine_options.only_model(arguments)
    answer = answering(silences_errors=True)  # Emacs reads both streams as one
    answer(GREETING)
    flags = engine_options.flags_of(arguments)._replace(names_the_engine=False)
    helper = Helper(lambda: Typist(flags, EMACS_KEYMAP))
    for line in request_lines():
        answer(helper.answer(line))
