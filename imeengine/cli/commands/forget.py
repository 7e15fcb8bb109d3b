"""`forget`: erases what was learnt."""

from argparse import Namespace

from imeengine.cli.engine_options import open_store
from imeengine.cli.streams import say
from imeengine.errors import InputError
from imeengine.text import kana
from imeengine.user.learning.learning import Learning


def forget(arguments: Namespace) -> None:
    learning = Learning(open_store())
    if arguments.all or arguments.history:
        learning.erase(only_history=arguments.history)
    elif not learning.forget([(kana.fold(arguments.reading), arguments.word)]):
        raise InputError(f"nothing was learned about {arguments.word or arguments.reading}")
    say("forgotten")
