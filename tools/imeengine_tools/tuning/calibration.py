"""Fits the constants of engine/confidence.py, by maximum likelihood, on text that a model has not seen."""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from imeengine.engine.confidence import Calibration, calibration_of, find_rivals, own_hazard_traits
from imeengine.engine.conversion import nbest
from imeengine.engine.lines.line import Line
from imeengine.engine.model import Model
from imeengine.evaluation.calibration import calibration_error, wrong_in_least_sure_fifth
from imeengine.evaluation.spelling import is_wrong
from imeengine.files.tables import Pair
from imeengine_tools.corpus.pairs import read_pairs_or_text
from imeengine_tools.numpy_helpers import Array
from imeengine_tools.workers import progress


class Evidence:
    """The rivals and the words of each row's conversion, as arrays, and whether it is wrong."""

    def __init__(self, model: Model, pairs: Sequence[Pair]) -> None:
        rivals, words, are_wrong = [], [], []
        for row, (reading, references) in enumerate(progress(pairs, "converting")):
            line = Line(model, reading)
            [best] = nbest(model, line.query, 1)
            rivals += [
                (row, each.difference, each.loss) for each in find_rivals(model, line.query, [best])[0]
            ]
            words += [(row, *traits) for traits in filter(None, map(own_hazard_traits, best.words))]
            are_wrong.append(is_wrong(line.restored(best).text, references))
        self.are_wrong: Array = np.array(are_wrong)
        self._rivals, self._words = np.array(rivals), np.array(words)

    def hazards(self, calibration: Calibration) -> Array:
        """As the engine sums them for each row."""
        rows, differences, losses = self._rivals.T
        leads = -losses / calibration.temperature
        of_rivals = np.take(calibration.tied, differences.astype(int)) * (
            np.exp(leads.clip(max=0)) + leads.clip(0)
        )
        of_words = np.exp(self._words[:, 1:] @ calibration.word)
        every_row = np.r_[rows, self._words[:, 0]].astype(int)
        return np.bincount(every_row, np.r_[of_rivals, of_words], len(self.are_wrong)) + 1e-6


def fit(evidence: Evidence, start: Calibration) -> Calibration:
    def calibration(numbers: Array) -> Calibration:
        temperature, *tied = np.exp(numbers[:4]).tolist()
        return Calibration(temperature, tuple(tied), tuple(numbers[4:].tolist()))

    def loss(numbers: Array) -> float:
        hazards = evidence.hazards(calibration(numbers))
        return float(np.where(evidence.are_wrong, -np.log(-np.expm1(-hazards)), hazards).sum())

    first = np.r_[np.log([start.temperature, *start.tied]), start.word]
    return calibration(minimize(loss, first, method="L-BFGS-B").x)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("text", nargs="+", type=Path)
    parser.add_argument("--fast", action="store_true")
    options = parser.parse_args()
    model = Model.load(options.model, fast=options.fast)
    evidence = Evidence(model, read_pairs_or_text(model, options.text))
    print(fitted := fit(evidence, calibration_of(model)))
    measured = np.exp(-evidence.hazards(fitted)).tolist(), evidence.are_wrong.tolist()
    print(f"calibration error {calibration_error(*measured):.3f}")
    print(f"wrong rows in the least sure fifth, %: {wrong_in_least_sure_fifth(*measured)}")


if __name__ == "__main__":
    main()
