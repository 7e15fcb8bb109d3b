"""`mix`."""

import shutil
from argparse import Namespace
from pathlib import Path

import numpy as np

from imeengine.cli.streams import say
from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.lexicon.word_list import read_word_list
from imeengine.model_files.manifest import PluginSpec
from imeengine_plugins.mixture import Mixture
from imeengine_tools.corpus.text import sentences
from imeengine_tools.lm.mixture import mixture_weights
from imeengine_tools.lm.perplexity import log_probabilities
from imeengine_tools.lm.plugin_lookup import word_model
from imeengine_tools.model_folder import Table, new_model, with_word_model, write_word_list


def _copied(spec: PluginSpec, folder: Path) -> Table:
    """Return a plugin's table, with its files copied into `folder`."""
    table: Table = {"name": spec.name, "weight": spec.weight, **spec.options}
    if "file" in table:
        name = f"part{len(list(folder.iterdir()))}{table['file'].suffix}"
        shutil.copyfile(table["file"], folder / name)
        table["file"] = name
    return table | (
        {"components": [_copied(part, folder) for part in spec.components]} if spec.components else {}
    )


def mix(arguments: Namespace) -> None:
    models = [Model.load(folder) for folder in arguments.folders]
    with new_model(arguments.output, arguments.model) as draft:
        components = [
            _copied(
                next(spec for spec in model.manifest.plugins if spec.id == word_model(model).id), draft.folder
            )
            for model in models
        ]
        words = [
            word for model in models for path in model.manifest.word_lists for word in read_word_list(path)
        ]
        write_word_list(draft.folder / "words.tsv", list(dict.fromkeys(words)))
        table = {"words": "words.tsv"} | with_word_model({"name": "li", "components": components})
        draft.describe(table)
        mixed = Model.load(draft.folder)
        held_out = [
            mixed.analyzer.words(sentence) for sentence in sentences(arguments.held_out, arguments.encoding)
        ]
        if not held_out:
            raise InputError("the held-out text holds no Japanese sentences")
        mixture = word_model(mixed).plugin
        assert isinstance(mixture, Mixture)
        shares = mixture_weights(np.array([log_probabilities(part, held_out) for part in mixture.components]))
        for folder, component, share in zip(arguments.folders, components, shares.tolist(), strict=True):
            component["weight"] = round(share, 6)
            say(f"{share:.3f} {folder}")
        draft.describe(table)
    say(f"wrote {arguments.output}")
