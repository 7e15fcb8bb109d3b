"""A Qt window of text fields. Debian's own Python runs it, with the name of the bindings as its argument."""

import json
import sys
from importlib import import_module

QtCore, QtWidgets = (import_module(f"{sys.argv[1]}.{name}") for name in ("QtCore", "QtWidgets"))
state = {"preedit": ""}


class PreeditWatcher(QtCore.QObject):
    def eventFilter(self, watched, event):
        if event.type() == QtCore.QEvent.Type.InputMethod:
            state["preedit"] = event.preeditString()
        return False


application, watcher = QtWidgets.QApplication([]), PreeditWatcher()
window = QtWidgets.QWidget()
line, lines, password = QtWidgets.QLineEdit(), QtWidgets.QPlainTextEdit(), QtWidgets.QLineEdit()
password.setEchoMode(QtWidgets.QLineEdit.EchoMode.Password)
for row, field in enumerate((line, lines, password)):
    field.setParent(window)
    field.setGeometry(0, 150 * row, 600, 150)
    field.installEventFilter(watcher)
window.setGeometry(0, 0, 600, 450)
window.show()


def show_state():
    texts = {"line": line.text(), "lines": lines.toPlainText(), "password": password.text()}
    window.setWindowTitle(json.dumps(state | texts))


timer = QtCore.QTimer(timeout=show_state)
timer.start(20)
application.exec()
