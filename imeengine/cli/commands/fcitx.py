"""`fcitx`."""

from argparse import Namespace

from imeengine.cli import engine_options
from imeengine.cli.streams import say
from imeengine.frontends.fcitx import installing


def fcitx(arguments: Namespace) -> None:
    engine_options.refuse_engine_flags(arguments)
    for line in installing.install() if arguments.install else installing.uninstall():
        say(line)
