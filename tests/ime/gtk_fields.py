"""A GTK window of text fields. Debian's own Python runs it, with the GTK version as its argument.

It answers each line of input with its state as JSON. A line may name a field to focus.
"""

import json
import sys

import gi

IS_GTK4 = sys.argv[1] == "4"
gi.require_version("Gtk", f"{sys.argv[1]}.0")
from gi.repository import GLib, Gtk  # noqa: E402

window, box = Gtk.Window(title="fields"), Gtk.Box(orientation=Gtk.Orientation.VERTICAL)
fields = {
    "first": Gtk.Entry(),
    "second": Gtk.Entry(),
    "password": Gtk.Entry(input_purpose=Gtk.InputPurpose.PASSWORD, visibility=False),
}
state = {"preedit": ""}
for entry in fields.values():
    (entry.get_delegate() if IS_GTK4 else entry).connect(
        "preedit-changed", lambda _, text: state.update(preedit=text)
    )
    (box.append if IS_GTK4 else box.add)(entry)
(window.set_child if IS_GTK4 else window.add)(box)
(window.present if IS_GTK4 else window.show_all)()


def answer(*_):
    if (name := sys.stdin.readline().strip()) in fields:
        fields[name].grab_focus_without_selecting()
    texts = {name: entry.get_text() for name, entry in fields.items()}
    print(json.dumps(state | texts | {"active": window.is_active()}), flush=True)
    return True


GLib.io_add_watch(0, GLib.PRIORITY_DEFAULT_IDLE, GLib.IO_IN, answer)
GLib.MainLoop().run()
