"""Every method on the same 100-best lists, as the papers compare them, swept from no change to its best."""

from array import array
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from imeengine import Candidate, Engine
from imeengine.engine.engine import model_of
from imeengine.evaluation.comparison import corrected_and_introduced
from imeengine.evaluation.metrics import Judgement, cer, judge
from imeengine.files.tables import Pair
from imeengine.lexicon.grammar import END
from imeengine_tools.corpus.annotation import sentence_numbers
from imeengine_tools.discriminative.features import LinearModel
from imeengine_tools.discriminative.nbest_lists import decoded, lists_of
from imeengine_tools.discriminative.stopping import Run
from imeengine_tools.lm.perplexity import token_scores
from imeengine_tools.lm.plugin_lookup import language_models, word_model
from imeengine_tools.numpy_helpers import Array, sums

_DEPTH = 100
# Parts of the way from no change to the first checkpoint, or to the share that EM chose.
_SCALES, _SHARES = (0.1, 0.2, 0.35, 0.6), (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 0.6)
Sweep = list[tuple[float, float]]
"""Relative error reduction in %, and error ratio."""


class SharedLists:
    def __init__(self, base: Path, pairs: Sequence[Pair]) -> None:
        self._pairs = pairs
        self._texts: list[str] = []
        tokens = array("I")

        def noted(candidates: list[Candidate]) -> list[Candidate]:
            for candidate in candidates:
                self._texts.append(candidate.text)
                tokens.extend([*(word.token for word in candidate.words), END])
            return candidates

        self.lists = lists_of(pairs, map(noted, decoded(Engine.load(base), pairs, _DEPTH)), headwords=True)
        self._tokens = np.array(tokens)
        self._before = self._judged(self.lists.base)

    def _judged(self, scores: Array) -> list[Judgement]:
        chosen = zip(self.lists.best(scores).tolist(), self._pairs, strict=True)
        return [judge(self._texts[index], pair.references) for index, pair in chosen]

    def _sweep(self, all_scores: Iterator[Array]) -> tuple[float, Sweep]:
        """Return the CER of the last scores, and a point for each that corrects anything."""
        points, before, after = [], cer(self._before), 0.0
        for scores in all_scores:
            judged = self._judged(scores)
            corrected, introduced = corrected_and_introduced(self._before, judged)
            after = cer(judged)
            points += [(100 * (1 - after / before), introduced / corrected)] if corrected else []
        return after, points

    def trained(self, linear: LinearModel, run: Run) -> tuple[float, Sweep]:
        """The sweep is over the length of training, as in Suzuki and Gao (2005)."""
        path, lists = [*run.earlier, linear.weights], self.lists.with_features(linear.features)
        return self._sweep(map(lists.scores, [*(scale * path[0] for scale in _SCALES), *path]))

    def interpolated(self, adapted: Path, share: float) -> tuple[float, Sweep]:
        """`adapted` mixes the base's n-gram with another, whose share is swept up to `share`."""
        mixture = word_model(model_of(Engine.load(adapted)))
        old, new = (token_scores(part, self._tokens) for part in language_models(mixture))
        ratios, candidates = np.exp(np.subtract(new, old, dtype=np.float64)), sentence_numbers(self._tokens)

        def scores(share: float) -> Array:
            gains = sums(candidates, np.log(1 - share + share * ratios), len(self._texts))
            return np.asarray(self.lists.base + mixture.weight * gains)

        return self._sweep(scores(part * share) for part in (*_SHARES, 1))
