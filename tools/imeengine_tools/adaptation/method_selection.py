"""Tries methods of adaptation on one text, and picks the best on held-out sentences."""

import logging
import shutil
from collections.abc import Sequence
from functools import cached_property
from itertools import compress
from pathlib import Path

import numpy as np

from imeengine.evaluation.metrics import cer
from imeengine.files.tables import Pair
from imeengine_tools.adaptation.builder import Design, ModelBuilder
from imeengine_tools.discriminative import methods
from imeengine_tools.discriminative.features import LinearModel
from imeengine_tools.discriminative.nbest_lists import TRAINING_DEPTH, Lists, make_lists
from imeengine_tools.discriminative.stopping import Run
from imeengine_tools.model_folder import CONTEXT
from imeengine_tools.tuning.judging import judged
from imeengine_tools.workers import Workers

AUTO = ("li", "class", "li+class", "expected-risk", "li+expected-risk", "li+class+expected-risk")
_FOLDS = 5
# Vectors of a little text stay short, and so need a large weight.
_CONTEXT_WEIGHTS, _BASE_SHARES = (0.15, 0.3, 0.6, 1.0, 2.0, 4.0, 8.0), (1, 0.8, 0.6)
_WORSE_TO_STOP = 1.03  # times the lowest CER so far
log = logging.getLogger(__name__)


class MethodSelection:
    """A method is names joined by +, in this order: the parts of a mixture, a trainer, and `context`."""

    def __init__(
        self, builder: ModelBuilder, tuning: Sequence[Pair], workers: Workers, cache: Path | None = None
    ) -> None:
        self.builder = builder
        self.trained: dict[str, tuple[LinearModel, Run]] = {}
        self._tuning = tuning
        self._workers = workers
        self._cache = cache
        self._designs: dict[str, Design] = {"": Design()}
        self._rates: dict[Design, float] = {}

    def design(self, method: str) -> Design:
        if method not in self._designs:
            mixture, _, last = method.rpartition("+")
            if last == "context":
                self._designs[method] = self._with_context(self.design(mixture))
            elif last in methods.METHODS:
                linear = self._linear(f"li+{last}" if mixture else last)
                self._designs[method] = self.design(mixture)._replace(linear=linear)
            else:
                self._designs[method] = self.builder.mix(tuple(method.split("+")), self._tuning)
        return self._designs[method]

    def best(self) -> str:
        """Return the method that converts the tuning text best, or "" if none helps."""
        rates = {"": cer(judged(self.builder.options.base, self._tuning))}

        def attempt(method: str) -> None:
            rates[method] = self._rate(self.design(method))
            log.info("%s: CER %.2f on the tuning text, from %.2f", method, rates[method], rates[""])

        for method in AUTO:
            attempt(method)
        attempt(f"{min(rates, key=rates.__getitem__)}+context".lstrip("+"))
        return min(rates, key=rates.__getitem__)

    def _rate(self, design: Design) -> float:
        if design not in self._rates:
            folder = self.builder.trial(design)
            self._rates[design] = cer(judged(folder, self._tuning))
            shutil.rmtree(folder)
        return self._rates[design]

    def _with_context(self, design: Design) -> Design:
        """Add vectors of the user's text. The base's may then count for less, so both are weighed."""
        design = self._climb([design._replace(context_weight=weight) for weight in _CONTEXT_WEIGHTS])
        if any(loaded.id == CONTEXT for loaded in self.builder.model.scorers):
            design = self._climb([design._replace(base_context_share=share) for share in _BASE_SHARES])
        return design

    def _climb(self, designs: Sequence[Design]) -> Design:
        """Try designs in order until one is clearly worse, and return the first of the best."""
        best = designs[0]
        for design in designs[1:]:
            if self._rate(design) > _WORSE_TO_STOP * self._rate(best):
                break
            best = min(best, design, key=self._rate)
        return best

    def _linear(self, method: str) -> Path:
        if method not in self.trained:
            lists = self._lists_after_li if "+" in method else self.lists
            self.trained[method] = methods.train(method.rpartition("+")[2], *lists)
        return self.builder.save_linear(self.trained[method][0])

    def _decode(self, model: Path, pairs: Sequence[Pair]) -> Lists:
        headwords = self.builder.options.headwords
        return make_lists(model, pairs, self._workers, TRAINING_DEPTH, headwords, self._cache)

    @cached_property
    def lists(self) -> tuple[Lists, Lists]:
        """The base model's lists, for training and for tuning."""
        model = self.builder.model.manifest.folder
        return self._decode(model, self.builder.training), self._decode(model, self._tuning)

    @cached_property
    def _lists_after_li(self) -> tuple[Lists, Lists]:
        """The mixture has seen the training text, so each fold is converted by one that has not."""
        design, training = self.design("li"), self.builder.training
        folds = np.arange(len(training)) * _FOLDS // len(training)
        parts = [
            self._decode(
                self.builder.trial_without(design, folds == fold),
                list(compress(training, folds == fold)),
            )
            for fold in range(_FOLDS)
        ]
        return Lists.join(parts), self._decode(self.builder.trial(design), self._tuning)
