"""Real windows of each toolkit, typed into with xdotool."""

import json
import os
import subprocess
import time
from contextlib import suppress
from pathlib import Path

from benchmarks.harness.desktop import missing, wait_for
from test_ibus_daemon import need

PYTHON = "/usr/bin/python3"  # the one that has the toolkits' bindings
APPLICATIONS = Path(__file__).with_name("applications")
CHROMIUM = "--disable-gpu --disable-quic --no-first-run --disable-background-networking"
CHROMIUM += " --disable-component-update --disable-sync --window-position=0,0 --window-size=600,500"
CHROMIUM += " --no-sandbox" * (os.geteuid() == 0)
# Name → its command, and a check that it is installed.
TOOLKITS = {
    **{
        f"gtk{version}": (
            [PYTHON, APPLICATIONS / "gtk_fields.py", version],
            [PYTHON, "-c", f"import gi; gi.require_version('Gtk', '{version}.0')"],
        )
        for version in "34"
    },
    **{
        f"qt{version}": (
            [PYTHON, APPLICATIONS / "qt_fields.py", f"PyQt{version}"],
            [PYTHON, "-c", f"import PyQt{version}.QtWidgets"],
        )
        for version in "56"
    },
    "chromium": (
        ["chromium", *CHROMIUM.split(), f"--app={(APPLICATIONS / 'fields.html').as_uri()}"],
        ["sh", "-c", "command -v chromium"],
    ),
}
FIELDS = ("line", "lines", "password")  # from the top, 150 pixels each


def need_toolkit(toolkit, *programs):
    need(missing((*programs, "Xvfb", "xdotool", PYTHON)))
    need([toolkit] if subprocess.run(TOOLKITS[toolkit][1], capture_output=True).returncode else [])


class Window:
    def __init__(self, desktop, toolkit):
        self.desktop, self.toolkit = desktop, toolkit
        desktop.start(*TOOLKITS[toolkit][0])
        wait_for(self.find)
        self.xdotool("windowfocus", "--sync", self.id)
        # A toolkit connects in the background, and until then types plain letters.
        wait_for(lambda: self.press("a") or time.sleep(0.1) or self.state()["preedit"])
        self.press("<Escape>", "<Escape>")

    def find(self):
        """Searching by title misses Qt 5's."""
        with suppress(subprocess.CalledProcessError):
            for window in self.xdotool("search", "--onlyvisible", "--name", "").split():
                if "preedit" in self.xdotool("getwindowname", window):
                    self.id = window
                    return True

    def xdotool(self, *arguments):
        return self.desktop.run("xdotool", *map(str, arguments))

    def state(self):
        return json.loads(self.xdotool("getwindowname", self.id))

    def press(self, *keys):
        for key in keys:
            self.xdotool(*(("key", key[1:-1]) if key[0] == "<" else ("type", "--delay", 20, key)))
            time.sleep(0.05)  # for the application to tell IBus what the key did

    def click(self, field):
        self.xdotool("mousemove", "--window", self.id, 500, 150 * FIELDS.index(field) + 75, "click", 1)
        time.sleep(0.2)

    def clear(self):
        """Leave it empty, with the focus in its single line."""
        self.press("<Escape>", "<Escape>", "<Escape>")
        for field in ("lines", "line"):
            self.click(field)
            self.press("<ctrl+a>", "<BackSpace>")
        self.expect(line="", lines="", preedit="")
        return self

    def expect(self, **wanted):
        with suppress(TimeoutError):
            wait_for(lambda: wanted.items() <= self.state().items(), 5)
        assert (found := {key: self.state()[key] for key in wanted}) == wanted, f"{found} is not {wanted}"
