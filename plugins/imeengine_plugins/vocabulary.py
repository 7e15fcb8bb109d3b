"""Ties the words of a trained file to the tokens of whichever lexicon it is opened with."""

import zlib
from array import array
from pathlib import Path

from imeengine.errors import ModelError
from imeengine.lexicon.lexicon import Lexicon
from imeengine.model_files.array_file import ArrayFile
from imeengine.plugin_api.bases import Setup
from imeengine_plugins.kernels.index_tables import invert


def open_file(setup: Setup, kind: str, *options: str) -> ArrayFile:
    """Open the plugin's `file`, after checking that it has no options but that and `options`."""
    check_options(setup, "file", *options)
    path = setup.options.get("file")
    if not isinstance(path, Path):
        raise ValueError("it needs trained data; train a model with imeengine-train and pass it to --model")
    return ArrayFile(path, kind)


def check_options(setup: Setup, *known: str) -> None:
    if unknown := setup.options.keys() - set(known):
        raise ModelError(
            f"unknown plugin option {min(unknown)!r}; the options are {', '.join(known) or 'none'}"
        )


def read_words(file: ArrayFile) -> list[str]:
    if "vocabulary" in file:  # format version 1
        return str(file.array("vocabulary"), "utf-8").split("\n")
    try:
        return zlib.decompress(file.array("packed_vocabulary")).decode().split("\n")
    except zlib.error as error:
        raise ValueError(f"its vocabulary: {error}") from error


def bind(file: ArrayFile, lexicon: Lexicon) -> memoryview:
    """Return token → word number.

    Words are stored as text, so a file outlives changes to the lexicon. The tokens stored beside them
    only save time, and only under the lexicon that the file was trained with.
    """
    tokens = file.array("tokens", "I")
    if file.meta["lexicon"] != lexicon.fingerprint:
        tokens = memoryview(array("I", map(lexicon.token, read_words(file))))
    elif lexicon.token_count > lexicon.first_added_token and not file.meta["complete"]:
        pairs = zip(tokens, read_words(file), strict=True)
        tokens = memoryview(array("I", [token or lexicon.token(word) for token, word in pairs]))
    numbers = invert(tokens, lexicon.token_count)
    file.set_aside("tokens", "packed_vocabulary")
    return numbers


def by_token(file: ArrayFile, lexicon: Lexicon, name: str, typecode: str) -> memoryview:
    """Return an array that was made from tokens, with no words. Under another lexicon it is empty."""
    return file.array(name, typecode)[: None if file.meta["lexicon"] == lexicon.fingerprint else 0]
