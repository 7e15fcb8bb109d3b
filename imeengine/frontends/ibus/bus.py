"""The connection to ibus-daemon, which has a D-Bus of its own."""

import os
import subprocess
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count
from typing import Any

from jeepney import (
    DBusAddress,
    HeaderFields,
    MatchRule,
    Message,
    message_bus,
    new_error,
    new_method_call,
    new_method_return,
    new_signal,
)
from jeepney.io.blocking import DBusConnection, open_dbus_connection

from imeengine.errors import ImeError
from imeengine.frontends.ibus import component
from imeengine.frontends.ibus.display import Emit
from imeengine.frontends.ibus.service import Service

DAEMON = DBusAddress("/org/freedesktop/IBus", "org.freedesktop.IBus", "org.freedesktop.IBus")
_ENGINE_INTERFACE = "org.freedesktop.IBus.Engine"
_PATIENCE_SECONDS = 10


def _address() -> str:
    if address := os.environ.get("IBUS_ADDRESS"):
        return address
    try:
        done = subprocess.run(["ibus", "address"], capture_output=True, text=True, timeout=_PATIENCE_SECONDS)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise ImeError("IBus is not installed; install your system's ibus package") from error
    return done.stdout.strip()


def connect() -> DBusConnection:
    address = _address()
    try:
        return open_dbus_connection(address, auth_timeout=_PATIENCE_SECONDS)
    except (OSError, ValueError, RuntimeError) as error:
        raise ImeError("no IBus daemon is running; start one with `ibus-daemon -drx`") from error


class Server:
    """Makes a service whenever the daemon asks for one, and routes calls to them."""

    def __init__(self, connection: DBusConnection, make_service: Callable[[Emit], Service]) -> None:
        self._connection = connection
        self._make_service = make_service
        self._services: dict[str, Service] = {}
        self._numbers = count(1)

    def run(self) -> None:
        """Return when the daemon goes."""
        connection = self._connection
        # Calls that come while we wait for a reply of our own are kept here.
        calls: deque[Message] = deque()
        with (
            suppress(ConnectionError),
            connection,
            connection.filter(MatchRule(type="method_call"), queue=calls),
        ):
            self._announce()
            while True:
                call = connection.recv_until_filtered(calls)
                connection.send(self._answer(call))
                if service := self._services.get(call.header.fields[HeaderFields.path]):
                    service.suggest()

    def _announce(self) -> None:
        """A daemon that has no component file for the engine is told of it, for as long as this runs."""
        ask = self._connection.send_and_get_reply
        if not ask(new_method_call(DAEMON, "GetEnginesByNames", "as", ([component.NAME],))).body[0]:
            ask(new_method_call(DAEMON, "RegisterComponent", "v", (component.as_variant(),)))
        ask(message_bus.RequestName(component.BUS_NAME))

    def _emit(self, path: str, name: str, signature: str, arguments: tuple[Any, ...]) -> None:
        source = DBusAddress(path, interface=_ENGINE_INTERFACE)
        self._connection.send(new_signal(source, name, signature or None, arguments))

    def _answer(self, call: Message) -> Message:
        path, name = (call.header.fields[field] for field in (HeaderFields.path, HeaderFields.member))
        service = self._services.get(path)
        match name, *call.body:
            case "CreateEngine", component.NAME:
                path = f"/org/freedesktop/IBus/Engine/{next(self._numbers)}"
                self._services[path] = self._make_service(partial(self._emit, path))
                return new_method_return(call, "o", (path,))
            case ["Destroy"]:
                self._services.pop(path, None)
            case "GetAll", _:
                return new_method_return(call, "a{sv}", ({},))
            case "Get", _, _:  # FocusId and the like: abilities that the engine does not claim
                return new_method_return(call, "v", (("b", False),))
            case "Set", _, "ContentType", (_, value) if service:
                service.call("ContentType", value)
            case "ProcessKeyEvent", *_:
                return new_method_return(call, "b", (bool(service and service.call(name, call.body)),))
            case _ if service and name != "Introspect":
                service.call(name, call.body)
            case _:
                return new_error(call, "org.freedesktop.DBus.Error.UnknownMethod")
        return new_method_return(call)
