"""How the engine describes itself to IBus: in a file, or to a daemon that is running."""

import shlex
import sys
from importlib.metadata import version
from xml.etree import ElementTree

from imeengine.frontends.desktop import ICON
from imeengine.frontends.ibus import wire

NAME = "imeengine"
BUS_NAME = "org.freedesktop.IBus.Imeengine"
_DESCRIPTION = "Japanese input with live conversion"
_ENGINE = {
    "name": NAME,
    "longname": NAME,
    "description": _DESCRIPTION,
    "language": "ja",
    "license": "MIT",
    "author": "",
    "icon": str(ICON),
    # "jp" would move the symbols on any other keyboard.
    "layout": "default",
    "symbol": "あ",
    "icon_prop_key": "InputMode",
}


def _component() -> dict[str, str]:
    return {
        "name": BUS_NAME,
        "description": _DESCRIPTION,
        "version": version("imeengine"),
        "license": "MIT",
        "author": "",
        "homepage": "",
        # -P keeps a folder named imeengine in the daemon's working directory from being imported.
        "exec": shlex.join([sys.executable, "-P", "-m", "imeengine", "ibus"]),
        "textdomain": NAME,
    }


def as_xml() -> str:
    root = ElementTree.Element("component")
    for name, value in _component().items():
        ElementTree.SubElement(root, name).text = value
    engine = ElementTree.SubElement(ElementTree.SubElement(root, "engines"), "engine")
    for name, value in _ENGINE.items():
        ElementTree.SubElement(engine, name).text = value
    ElementTree.indent(root)
    body = ElementTree.tostring(root, "unicode", short_empty_elements=False)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{body}\n'


def as_variant() -> wire.Variant:
    *first, symbol, icon_key = _ENGINE.values()
    # After the rank: hot keys, symbol, set-up command, layout variant and option, version, text domain.
    fields = *first, 0, "", symbol, "", "", "", "", "", icon_key
    engine = wire.serialised("IBusEngineDesc", "ssssssssussssssss", *fields)
    return wire.serialised("IBusComponent", "ssssssssavav", *_component().values(), [], [engine])
