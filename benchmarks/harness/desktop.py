"""A private IBus or Fcitx: its own home, buses and daemon. The tests use it too."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Self

import psutil

PROGRAMS = ("ibus-daemon", "dbus-daemon")
_SESSION_BUS = """<busconfig><type>session</type><listen>unix:path={}</listen><auth>EXTERNAL</auth>
<policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>
</busconfig>"""
_FCITX_PROFILE = """[Groups/0]
Name=Default
Default Layout=us
DefaultIM=imeengine
[Groups/0/Items/0]
Name=keyboard-us
[Groups/0/Items/1]
Name=imeengine
[GroupOrder]
0=Default
"""


def missing(programs: Sequence[str] = PROGRAMS) -> list[str]:
    return [name for name in programs if not shutil.which(name)]


def wait_for(what: Callable[[], object], seconds: float = 30) -> None:
    deadline = time.monotonic() + seconds
    while not what():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s in vain")
        time.sleep(0.02)


class Desktop(ExitStack):
    """Installs the engine as a user does. Leaving the block ends every process that it started."""

    def __enter__(self) -> Self:
        super().__enter__()
        # A socket's path must be short.
        self.home = home = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="ibus-", dir="/tmp")))
        self.address = f"unix:path={home}/ibus"
        self.environment = {
            "PATH": f"{Path(sys.executable).parent}:/usr/bin:/bin",
            "LANG": "C.UTF-8",
            **dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "IMEENGINE_HOME"), str(home)),
            "IBUS_ADDRESS": self.address,
            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={home}/session",
            "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={home}/none",
            "GSETTINGS_BACKEND": "memory",
            "GIO_USE_VFS": "local",
            "NO_AT_BRIDGE": "1",
        }
        return self

    def run(self, *command: str) -> str:
        return subprocess.check_output(command, env=self.environment, encoding="utf-8", timeout=30)

    def start(self, *command: str, **options: Any) -> "subprocess.Popen[Any]":
        log = self.enter_context((self.home / "log").open("ab"))
        for name, stream in (("stdin", subprocess.DEVNULL), ("stdout", log), ("stderr", log)):
            options.setdefault(name, stream)
        process = subprocess.Popen(command, env=self.environment, start_new_session=True, **options)
        self.enter_context(process)
        self.callback(_end, process)
        return process

    def start_display(self) -> None:
        options = "-screen", "0", "720x520x24", "-nolisten", "tcp", "-noreset", "-extension", "GLX"
        server = self.start("Xvfb", "-displayfd", "1", *options, stdout=subprocess.PIPE)
        assert server.stdout
        self.environment["DISPLAY"] = f":{int(server.stdout.readline())}"

    def _start_session_bus(self) -> None:
        (self.home / "session.conf").write_text(_SESSION_BUS.format(self.home / "session"))
        self.start("dbus-daemon", f"--config-file={self.home}/session.conf")
        wait_for((self.home / "session").exists)

    def start_fcitx(self, without: str = "wayland,waylandim") -> None:
        """Every field starts in our engine."""
        self._start_session_bus()
        self.run("imeengine", "fcitx", "--install")
        (folder := self.home / ".config/fcitx5").mkdir(parents=True)
        (folder / "profile").write_text(_FCITX_PROFILE)
        (folder / "config").write_text("[Behavior]\nActiveByDefault=True\nShowInputMethodInformation=False\n")
        self.daemon = self.start(
            "fcitx5", f"--disable={without},notificationitem,notifications,kimpanel,ibusfrontend"
        )
        wait_for(lambda: b"Loaded addon dbusfrontend" in (self.home / "log").read_bytes())

    def start_ibus(self, installs: bool = True) -> None:
        self._start_session_bus()
        if installs:
            self.run("imeengine", "ibus", "--install")
        options = "--verbose", "--config=disable", "--emoji-extension=disable", "--panel=disable"
        self.daemon = self.start("ibus-daemon", f"--address={self.address}", *options)
        wait_for(lambda: _is_listening(self.home / "ibus"))

    def engine_process(self) -> Any:
        children = psutil.Process(self.daemon.pid).children()
        return next(child for child in children if "imeengine" in child.cmdline())


def _is_listening(path: Path) -> bool:
    with socket.socket(socket.AF_UNIX) as probe:
        return not probe.connect_ex(str(path))


def _end(process: "subprocess.Popen[Any]") -> None:
    """Each leads a process group of its own."""
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
