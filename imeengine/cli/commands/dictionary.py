"""`dict`: the user's own words."""

from argparse import Namespace

from imeengine.cli.engine_options import open_store
from imeengine.cli.streams import say, warn
from imeengine.errors import InputError
from imeengine.files.output import binary_output, text_output
from imeengine.text.escaping import visible
from imeengine.user.dictionary.dictionary import ADDED, BULK, IMPORTED, UserDictionary, UserWord
from imeengine.user.dictionary.exporting import exportable, write_dictionary
from imeengine.user.dictionary.importing import read_dictionary, sign_of_misreading
from imeengine.user.store import recovery
from imeengine.user.store.location import store_path

# A longer list is someone else's dictionary, and much of it would be in the way if it were favoured.
_MOST_OWN_WORDS = 10_000


def _dictionary() -> UserDictionary:
    if notice := recovery.offer(store_path()):
        warn(notice)
    return UserDictionary(open_store())


def add_words(arguments: Namespace) -> None:
    word = UserWord(arguments.reading, arguments.word, arguments.pos, arguments.comment, ADDED).checked()
    is_new = _dictionary().add([word])
    say(f"{'added' if is_new else 'already there:'} {word.reading} → {word.surface} ({word.part_of_speech})")


def remove_words(arguments: Namespace) -> None:
    count = _dictionary().remove(arguments.reading, arguments.word)
    if not count:
        raise InputError(
            f"{arguments.word or arguments.reading} is not in your dictionary; see `imeengine dict list`"
        )
    say(f"removed {count}")


def list_words(arguments: Namespace) -> None:
    """Nothing needs escaping, as no stored word holds a control character."""
    rows = ("\t".join(map(visible, word[:4])) for word in _dictionary().words())
    with text_output(arguments.output, [store_path()], private=True) as write:
        write("".join(row.rstrip("\t") + "\n" for row in rows))


def import_words(arguments: Namespace) -> None:
    """Nothing is added unless every file can be read."""
    words: list[UserWord] = []
    skipped = 0
    for name in arguments.files:
        found, reasons = read_dictionary(name, arguments.encoding)
        for reason in reasons:
            warn(f"{reason}; skipped")
        if not found:
            raise InputError(f"{name}: holds no words that can be imported")
        if (sign := sign_of_misreading(found)) and not arguments.as_is:
            raise InputError(
                f"{name}: {sign}, so nothing was imported. Put the reading in the first column and the word "
                "in the second; or, if this is what you want, add --as-is"
            )
        if arguments.own:
            found = [word._replace(priority=IMPORTED) for word in found]
        elif sum(word.priority for word in found) > _MOST_OWN_WORDS:
            warn(f"{name}: has over {_MOST_OWN_WORDS:,} words, so they only fill gaps; see --own")
            found = [word._replace(priority=BULK) for word in found]
        words += found
        skipped += len(reasons)
    added = _dictionary().add(words)
    say(f"imported {added} words; {len(words) - added} already there; {skipped} skipped")


def export_words(arguments: Namespace) -> None:
    words = _dictionary().words()
    with binary_output(arguments.output, [store_path()], private=True) as stream:
        stream.write(write_dictionary(words, arguments.format))
    if left_out := len(words) - len(exportable(words, arguments.format)):
        warn(f"left out {left_out} hidden words, which this format would turn into shortcuts")


def recover_words(_: Namespace) -> None:
    store = open_store()
    if not (files := recovery.set_aside(store.path)):
        raise InputError(f"{store.path.parent}: holds no store that was set aside")
    for file in files:
        words, learned = recovery.recover(store, file)
        say(f"{file}: brought back {words} words and {learned} entries of learning")
