"""Serves skkserv on the loopback interface, a thread for each client."""

import socketserver
import threading
from contextlib import suppress

from imeengine import limits
from imeengine.frontends.skkserv.protocol import Responder, requests


class _Client(socketserver.BaseRequestHandler):
    server: "Server"

    def handle(self) -> None:
        if not self.server.places.acquire(blocking=False):
            return
        try:
            with suppress(OSError):  # the client has gone
                for command, key in requests(iter(lambda: self.request.recv(4096), b"")):
                    self.request.sendall(self.server.responder.reply(command, key))
        finally:
            self.server.places.release()


class Server(socketserver.ThreadingTCPServer):
    daemon_threads = True
    allow_reuse_address = True
    request_queue_size = limits.SKKSERV_CLIENTS

    def __init__(self, responder: Responder, port: int) -> None:
        self.responder = responder
        self.places = threading.Semaphore(limits.SKKSERV_CLIENTS)
        super().__init__(("127.0.0.1", port), _Client)
