"""The kind `recurrent`."""

from pathlib import Path
from typing import Any

import platformdirs

from imeengine.errors import InputError
from imeengine_tools.recurrent.options import RecurrentOptions, require_torch
from imeengine_tools.recurrent.storage import save_network
from imeengine_tools.trainers.training_text import TrainingText


class Recurrent:
    @classmethod
    def check(cls, **flags: Any) -> None:
        if unknown := sorted(flags.keys() - set(RecurrentOptions._fields)):
            raise InputError(f"--kind recurrent takes no --{unknown[0].replace('_', '-')}")
        try:
            RecurrentOptions(**flags).check()
        except ValueError as error:
            raise InputError(f"--{error}") from error
        require_torch()

    @classmethod
    def train(cls, sentences: TrainingText, file: Path, **flags: Any) -> str:
        """Without --cache, the checkpoint is in the user's cache folder until the model is written."""
        from imeengine_tools.recurrent.training import Training

        options = RecurrentOptions(**flags)
        folder = sentences.cache or platformdirs.user_cache_path("imeengine") / "checkpoints"
        folder.mkdir(0o700, parents=True, exist_ok=True)
        training = Training(sentences.corpus, options, folder, sentences.without)
        save_network(file, training.listed, training.run().weights())
        if not sentences.cache:
            sentences.checkpoints.append(training.checkpoint)
        return f"a network of {options.units} units over {len(training.listed):,} words"
