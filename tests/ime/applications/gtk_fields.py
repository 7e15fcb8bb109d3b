"""A GTK window of text fields. Debian's own Python runs it, with the GTK version as its argument.

Like the other applications here, it shows its state as JSON in its title.
"""

import json
import sys

import gi

IS_GTK4 = sys.argv[1] == "4"
gi.require_version("Gtk", f"{sys.argv[1]}.0")
from gi.repository import GLib, Gtk  # noqa: E402

window, box = Gtk.Window(), Gtk.Box(orientation=Gtk.Orientation.VERTICAL, homogeneous=True)
line, lines = Gtk.Entry(), Gtk.TextView(accepts_tab=False)
password = Gtk.Entry(input_purpose=Gtk.InputPurpose.PASSWORD, visibility=False)
state = {"preedit": ""}
for editor in (line.get_delegate() if IS_GTK4 else line, lines):
    editor.connect("preedit-changed", lambda _, text: state.update(preedit=text))
for field in (line, lines, password):
    (box.append if IS_GTK4 else box.add)(field)
(window.set_child if IS_GTK4 else window.add)(box)
window.set_default_size(600, 450)
(window.present if IS_GTK4 else window.show_all)()


def show_state():
    texts = {"line": line.get_text(), "lines": lines.get_buffer().props.text, "password": password.get_text()}
    window.set_title(json.dumps(state | texts))
    return True


GLib.timeout_add(20, show_state)
GLib.MainLoop().run()
