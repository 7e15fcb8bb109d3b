"""The discriminative methods by name, each with the few settings that held-out CER chooses between."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from imeengine_tools.discriminative.blasso import Blasso
from imeengine_tools.discriminative.boosting import boosting_steps, checkpoints
from imeengine_tools.discriminative.exp_loss import ExpLoss
from imeengine_tools.discriminative.expected_risk import expected_risk
from imeengine_tools.discriminative.features import LinearModel
from imeengine_tools.discriminative.msr import minimum_sample_risk
from imeengine_tools.discriminative.nbest_lists import Lists
from imeengine_tools.discriminative.perceptron import perceptron
from imeengine_tools.discriminative.stopping import Checkpoint, Run, stop_early

Trainer = Callable[[Lists, float], Iterator[Checkpoint]]


class Method(NamedTuple):
    trainer: Trainer
    settings: tuple[float, ...]
    patience: int


def _on_exp_loss(steps: Callable[[ExpLoss, float], Iterator[tuple[int, float]]], *settings: float) -> Method:
    def trainer(lists: Lists, setting: float) -> Iterator[Checkpoint]:
        loss = ExpLoss(lists)
        return checkpoints(loss, steps(loss, setting))

    return Method(trainer, settings, patience=12)


METHODS = {
    "perceptron": Method(perceptron, (0.1, 0.3, 1.0, 3.0, 10.0), patience=4),
    "perceptron-delta": Method(
        lambda lists, step: perceptron(lists, step, True), (0.1, 0.3, 1.0, 2.0), patience=4
    ),
    "boosting": _on_exp_loss(lambda loss, smoothing: boosting_steps(loss, smoothing), 1e-4, 1e-3),
    "shrinkage": _on_exp_loss(lambda loss, nu: boosting_steps(loss, 1e-5, shrinkage=nu), 0.1, 0.3),
    "fslr": _on_exp_loss(lambda loss, epsilon: boosting_steps(loss, largest=epsilon), 0.2, 0.5),
    "f-boosting": _on_exp_loss(lambda loss, epsilon: Blasso(loss, epsilon, backward=False).steps(), 0.2, 0.5),
    "blasso": _on_exp_loss(lambda loss, epsilon: Blasso(loss, epsilon).steps(), 0.2, 0.5),
    "msr": Method(minimum_sample_risk, (0.0, 0.5), patience=6),
    "expected-risk": Method(expected_risk, (0.15, 0.5, 1.5), patience=1),
}


def train(method: str, training: Lists, held_out: Lists) -> tuple[LinearModel, Run]:
    features = training.repeated_features()
    training, held_out = training.with_features(features), held_out.with_features(features)
    trainer, settings, patience = METHODS[method]
    runs = (stop_early(trainer(training, setting), held_out, patience, setting) for setting in settings)
    best = min(runs, key=lambda run: run.best.cer)
    return LinearModel(features, best.weights), best
