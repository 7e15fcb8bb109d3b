"""`serve`: answers SKK clients."""

from argparse import Namespace

from imeengine.cli import engine_options
from imeengine.cli.streams import warn
from imeengine.errors import ImeError


def serve(arguments: Namespace) -> None:
    from imeengine.frontends.skkserv.lookup import Lookup
    from imeengine.frontends.skkserv.protocol import Responder
    from imeengine.frontends.skkserv.server import Server

    lookup = Lookup(engine_options.plain_engine(arguments), engine_options.open_store())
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
