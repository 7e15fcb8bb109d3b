"""Sets a network's weight, by the likelihood of the right candidates. Errors are too few to count on."""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from scipy.optimize import minimize
from torch import Tensor

from imeengine.engine.conversion import nbest
from imeengine.engine.model import Model
from imeengine.engine.queries import make_query
from imeengine.evaluation.spelling import is_wrong
from imeengine.files.tables import Pair
from imeengine.plugin_api.slow_reranker import NBest
from imeengine_plugins.neural.cases import Case
from imeengine_plugins.neural.judge import Judge
from imeengine_plugins.neural.options import CAUSAL, MASKED, PROMPTED
from imeengine_plugins.neural.reranker import NeuralReranker, cases_of
from imeengine_tools.workers import progress

_CASES_AT_ONCE = 32


class Weights(NamedTuple):
    sharpness: float
    """What turns scores into probabilities. It changes no order."""
    weight: float
    token_bonus: float


# Where the search starts, and what a small set stays near. The first is XLM-RoBERTa's on held-out text.
USUAL = {MASKED: Weights(0.4, 0.9, 3.3), CAUSAL: Weights(0.4, 0.7, 0.0), PROMPTED: Weights(0.4, 1.0, 0.0)}
_SPREAD = Weights(0.3, 0.3, 0.5)


class Example(NamedTuple):
    """An input for which the choice among the close candidates matters. The first candidate is row 0."""

    case: Case
    searched: Tensor
    is_right: Tensor


class Examples(NamedTuple):
    open: list[Example]
    wrong: int
    """Inputs whose first candidate is wrong by more than spelling, open or not."""
    size: int


def examples_of(model: Model, pairs: Sequence[Pair], margin: float) -> Examples:
    found, wrong = [], 0
    for reading, references in progress(pairs, "converting", len(pairs)):
        candidates = nbest(model, make_query(model, reading), NeuralReranker.depth)
        wrong += is_wrong(candidates[0].text, references)
        for indexes, case in cases_of([NBest(candidates, ())], margin).values():
            close = [candidates[index] for index in (0, *indexes)]
            is_right = [not is_wrong(candidate.text, references) for candidate in close]
            if len(set(is_right)) > 1:
                scores = [candidate.score - close[0].score for candidate in close]
                found.append(Example(case, torch.tensor(scores), torch.tensor(is_right)))
    return Examples(found, wrong, len(pairs))


def evidence_of(judge: Judge, examples: Examples) -> list[Tensor]:
    cases = [example.case for example in examples.open]
    firsts = range(0, len(cases), _CASES_AT_ONCE)
    with torch.no_grad():
        return [
            table
            for first in progress(firsts, "judging", len(firsts))
            for table in judge.evidence(cases[first : first + _CASES_AT_ONCE])
        ]


def _scores(example: Example, table: Tensor, weights: Weights) -> Tensor:
    network = torch.nn.functional.pad(table[:, 0] + weights.token_bonus * table[:, 1], (1, 0))
    return example.searched + weights.weight * network


def loss(examples: Sequence[Example], evidence: Sequence[Tensor], weights: Weights) -> Tensor:
    """Return -ln of the probability that a right candidate is picked for each."""
    total = torch.zeros((), dtype=torch.float64)
    for example, table in zip(examples, evidence, strict=True):
        scores = weights.sharpness * _scores(example, table, weights)
        total = total + scores.logsumexp(0) - scores[example.is_right].logsumexp(0)
    return total


def fit(examples: Examples, evidence: Sequence[Tensor], usual: Weights) -> Weights:
    def objective(values: Sequence[float]) -> tuple[float, list[float]]:
        point = torch.tensor(values, requires_grad=True)
        prior = (((point - torch.tensor(usual)) / torch.tensor(_SPREAD)) ** 2).sum() / 2
        total = loss(examples.open, evidence, Weights._make(point)) + prior
        return total.item(), torch.autograd.grad(total, point)[0].tolist()

    bounds = [(0.05, None), (0.01, None), (None, None)]  # a weight of 0 would switch the plugin off
    return Weights._make(minimize(objective, usual, jac=True, bounds=bounds).x.round(2).tolist())


def wrong_with(examples: Examples, evidence: Sequence[Tensor], weights: Weights) -> int:
    return examples.wrong + sum(
        int(example.is_right[0]) - int(example.is_right[_scores(example, table, weights).argmax()])
        for example, table in zip(examples.open, evidence, strict=True)
    )
