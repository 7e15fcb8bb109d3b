"""`dict` and `forget`."""

from argparse import Namespace

from imeengine.cli.engines import open_store
from imeengine.cli.running import binary_output, say, text_output, warn
from imeengine.errors import InputError
from imeengine.text import kana
from imeengine.text.output import tsv_row
from imeengine.user.dictionary import UserDictionary, UserWord
from imeengine.user.formats import read_dictionary, write_dictionary
from imeengine.user.learning import Learning


def add_words(arguments: Namespace) -> None:
    word = UserWord(arguments.reading, arguments.word, arguments.pos, arguments.comment).checked()
    is_new = UserDictionary(open_store()).add([word])
    say(f"{'added' if is_new else 'already there:'} {word.reading} → {word.surface} ({word.part_of_speech})")


def remove_words(arguments: Namespace) -> None:
    count = UserDictionary(open_store()).remove(arguments.reading, arguments.word)
    if not count:
        raise InputError(
            f"{arguments.word or arguments.reading} is not in your dictionary; see `imeengine dict list`"
        )
    say(f"removed {count}")


def list_words(arguments: Namespace) -> None:
    with text_output(arguments.output) as write:
        write(
            "".join(tsv_row(*word[:4]).rstrip("\t") + "\n" for word in UserDictionary(open_store()).words())
        )


def import_words(arguments: Namespace) -> None:
    """Nothing is added unless every file can be read."""
    words = []
    skipped = 0
    for name in arguments.files:
        imported = read_dictionary(name, arguments.encoding)
        for reason in imported.skipped:
            warn(f"{reason}; skipped")
        if not imported.words:
            raise InputError(f"{name}: holds no words that can be imported")
        words += imported.words
        skipped += len(imported.skipped)
    added = UserDictionary(open_store()).add(words)
    say(f"imported {added} words; {len(words) - added} already there; {skipped} skipped")


def export_words(arguments: Namespace) -> None:
    store = open_store()
    with binary_output(arguments.output, [store.path]) as stream:
        stream.write(write_dictionary(UserDictionary(store).words(), arguments.format))


def forget(arguments: Namespace) -> None:
    learning = Learning(open_store())
    if arguments.all or arguments.history:
        learning.erase(only_history=arguments.history)
    elif not learning.forget([(kana.fold(arguments.reading), arguments.word)]):
        raise InputError(f"nothing was learned about {arguments.word or arguments.reading}")
    say("forgotten")
