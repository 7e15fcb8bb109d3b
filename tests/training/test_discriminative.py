from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
from scipy import optimize, sparse

from imeengine import Engine
from imeengine.engine.engine import model_of
from imeengine.files.tables import Pair
from imeengine_tools.discriminative import methods
from imeengine_tools.discriminative.blasso import Blasso
from imeengine_tools.discriminative.boosting import boosting_steps
from imeengine_tools.discriminative.exp_loss import ExpLoss
from imeengine_tools.discriminative.expected_risk import risk_and_gradient
from imeengine_tools.discriminative.features import LinearModel
from imeengine_tools.discriminative.msr import SampleRisk, select_features
from imeengine_tools.discriminative.nbest_lists import Lists, decode_lists
from imeengine_tools.discriminative.perceptron import perceptron
from imeengine_tools.model_folder import Draft
from support import sentences

FEATURES = 8
SEEDS = range(4)


def random_lists(seed, count=60, depth=5):
    """Errors follow hidden weights and the base score, with noise."""
    draw = np.random.default_rng(seed)
    counts = (draw.random((count * depth, FEATURES)) < 0.3).astype(np.float32)
    base = -np.sort(draw.random((count, depth)) * 3).ravel()
    quality = base + counts @ np.linspace(-2, 2, FEATURES) + draw.normal(size=len(base))
    errors = np.clip(2 - quality, 0, 6).astype(np.int64)
    starts = np.arange(count + 1) * depth
    lists = Lists(starts, base, errors, np.full(count, 10), np.arange(FEATURES), sparse.csr_array(counts))
    return replace(lists, values=sparse.csr_array(counts - counts[lists.references[lists.sentence]]))


def exp_loss(lists, base_weight, weights):
    scores = base_weight * lists.base + lists.values.toarray() @ weights
    reference = lists.references[lists.sentence]
    return np.exp(scores - scores[reference])[lists.errors > lists.errors[reference]].sum()


def errors_at(lists, weights):
    return lists.errors[lists.best(lists.scores(weights))].sum()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_line_search_is_exact(seed):
    lists = random_lists(seed, 25)
    risk = SampleRisk(lists)
    for feature, axis in enumerate(np.eye(FEATURES)):
        line, before = risk.search(feature), errors_at(lists, risk.weights)
        on_grid = min(errors_at(lists, risk.weights + step * axis) for step in np.linspace(-9, 9, 901))
        risk.step(feature, line.step)
        assert before - line.gain == errors_at(lists, risk.weights) <= on_grid


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("largest", [np.inf, 0.1], ids=["boosting", "fslr"])
def test_boosting_takes_the_feature_with_the_best_optimal_step(seed, largest):
    lists = random_lists(seed)
    loss = ExpLoss(lists)
    weights = loss.weights.copy()
    for feature, _ in islice(boosting_steps(loss, largest=largest), 8):
        lowest = [
            optimize.minimize_scalar(
                lambda x, a=axis, w=weights: exp_loss(lists, loss.base_weight, w + x * a)
            ).fun
            for axis in np.eye(FEATURES)
        ]
        assert feature == np.argmin(lowest)
        weights = loss.weights.copy()
        assert loss.total == pytest.approx(exp_loss(lists, loss.base_weight, weights))


@pytest.mark.parametrize("seed", SEEDS)
def test_f_boosting_takes_the_best_fixed_step(seed):
    lists = random_lists(seed)
    loss = ExpLoss(lists)
    weights, moves = loss.weights.copy(), 0.05 * np.vstack([np.eye(FEATURES), -np.eye(FEATURES)])
    for _ in islice(Blasso(loss, 0.05, backward=False).steps(), 15):
        best = min(weights + moves, key=lambda tried: exp_loss(lists, loss.base_weight, tried))
        weights = loss.weights.copy()
        assert weights == pytest.approx(best)
    kept = loss.plus.copy(), loss.minus.copy()
    loss.refresh()
    assert np.allclose(kept, (loss.plus, loss.minus))


def correlated_lists(seed):
    """Feature 0 stands for both 1 and 2, badly. It is the best to begin with, and the lasso then shrinks it.

    All values are 0 or ±1, for which alone the paper's rating of features is exact.
    """
    draw = np.random.default_rng(seed)
    counts = (draw.random((1500, FEATURES)) < 0.2).astype(np.float32)
    counts[:, 0] = np.where(draw.random(1500) < 0.9, counts[:, 1:3].max(axis=1), draw.integers(2, size=1500))
    errors = np.clip(4 - 2 * counts[:, 1] - 2 * counts[:, 2] + draw.normal(size=1500), 0, 6).astype(np.int64)
    starts, values = np.arange(301) * 5, sparse.csr_array(counts)
    lists = Lists(starts, np.zeros(1500), errors, np.full(300, 10), np.arange(FEATURES), values)
    return replace(lists, values=sparse.csr_array(counts - counts[lists.references[lists.sentence]]))


@pytest.mark.parametrize("seed", range(3))
def test_blasso_reaches_the_lasso_only_by_stepping_back(seed):
    lists, alpha, distances = correlated_lists(seed), 4.0, {}

    def objective(parts):
        return exp_loss(lists, 0, parts[:FEATURES] - parts[FEATURES:]) + alpha * parts.sum()

    parts = optimize.minimize(objective, np.zeros(2 * FEATURES), bounds=[(0, None)] * 2 * FEATURES).x
    for backward in (False, True):
        blasso = Blasso(ExpLoss(lists), 0.01, backward)
        next(step for step in blasso.steps() if blasso.alpha < alpha)
        distances[backward] = abs(parts[:FEATURES] - parts[FEATURES:] - blasso.loss.weights).max()
    assert blasso.backward_steps > 10 and distances[True] < 0.02 < distances[False] / 4


def test_a_feature_of_large_counts_does_not_bring_alpha_down():
    """Feature 0 is +1 in most pairs and -9 in a few, so that by signs alone it looks the best."""
    counts = np.zeros((200, 2), np.float32)
    counts[1::2, 0], counts[1:41:2, 1] = [-1] * 90 + [9] * 10, -1
    errors, values = np.tile([0, 1], 100), sparse.csr_array(counts)
    blasso = Blasso(
        ExpLoss(Lists(np.arange(101) * 2, np.zeros(200), errors, errors[:100], np.arange(2), values))
    )
    assert next(blasso.steps()) == (1, 0.5)
    assert blasso.alpha == pytest.approx(20 * (1 - np.exp(-0.5)) / 0.5)


def test_an_overrated_feature_is_not_searched_again_at_every_step(monkeypatch):
    """Feature 0 is as above, and each of the others shares a pair of either sign with it."""
    counts = np.zeros((200, 11), np.float32)
    counts[1::2, 0] = [-1] * 90 + [9] * 10
    counts[1::2, 1:] = -np.tile(np.eye(10), (10, 1))
    errors, values = np.tile([0, 1], 100), sparse.csr_array(counts)
    loss = ExpLoss(Lists(np.arange(101) * 2, np.zeros(200), errors, errors[:100], np.arange(11), values))
    searched, search = [], loss.exact_step
    monkeypatch.setattr(loss, "exact_step", lambda *given: searched.append(given[0]) or search(*given))
    assert len(list(islice(Blasso(loss).steps(), 30))) == 30 and searched.count(0) == 1


@pytest.mark.parametrize("options", [{}, {"smoothing": 0.05}, {"shrinkage": 0.3}, {"largest": 0.1}])
def test_the_step_of_each_kind_of_boosting(options):
    lists = random_lists(0)
    loss = ExpLoss(lists)
    feature, step = next(boosting_steps(loss, **options))
    reference = lists.references[lists.sentence]
    losses = np.exp(loss.base_weight * (lists.base - lists.base[reference])) * (
        lists.errors > lists.errors[reference]
    )
    values, padding = lists.values.toarray()[:, feature], options.get("smoothing", 0) * losses.sum()
    optimal = 0.5 * np.log((losses[values < 0].sum() + padding) / (losses[values > 0].sum() + padding))
    largest = options.get("largest", np.inf)
    assert step == pytest.approx(np.clip(options.get("shrinkage", 1) * optimal, -largest, largest), abs=1e-4)


def test_msr_weighs_errors_removed_against_correlation():
    """Feature 0 corrects 2 sentences, 1 corrects 20, 2 the same less one, and 3 another 18."""
    counts = np.zeros((80, 4), np.float32)
    for feature, corrected in enumerate((range(38, 40), range(20), range(19), range(20, 38))):
        counts[2 * np.array(corrected), feature] = -1
    base, errors = np.tile([0.0, -1.0], 40), np.tile([1, 0], 40)
    lists = Lists(np.arange(41) * 2, base, errors, np.full(40, 10), np.arange(4), sparse.csr_array(counts))
    assert select_features(SampleRisk(lists)) == [1, 3, 2, 0]


@pytest.mark.parametrize("delta_rule", [False, True])
def test_the_perceptron_equals_a_plain_one(delta_rule):
    lists = random_lists(0)
    dense, weights, history = lists.values.toarray(), np.zeros(FEATURES), []
    for sentence in np.random.default_rng(0).permutation(len(lists)):
        scores, reference = lists.scores(weights), lists.references[sentence]
        chosen = lists.best(scores)[sentence]
        if lists.errors[chosen] > lists.errors[reference]:
            weights = (
                weights - 0.1 * (scores[chosen] - scores[reference] if delta_rule else 1) * dense[chosen]
            )
        history.append(weights)
    assert next(perceptron(lists, 0.1, delta_rule))[1] == pytest.approx(np.mean(history, axis=0), abs=1e-6)


def test_the_gradient_of_expected_risk():
    lists, weights = random_lists(0), np.linspace(-1, 1, FEATURES)
    numeric = optimize.approx_fprime(weights, lambda tried: risk_and_gradient(tried, lists, 0.5)[0], 1e-3)
    assert risk_and_gradient(weights, lists, 0.5)[1] == pytest.approx(numeric, abs=0.02)


@pytest.mark.parametrize("method", methods.METHODS)
def test_every_trainer_learns(method):
    linear, _ = methods.train(method, random_lists(0, 300), random_lists(1, 100))
    test = random_lists(2, 300)
    assert errors_at(test, linear.weights) < 0.75 * errors_at(test, np.zeros(FEATURES))


@pytest.mark.parametrize("name", ["linear", "linear-reranker"])
def test_saved_weights_score_as_the_matrices_do(engine, tmp_path, name):
    for text in sentences("stars", 5):
        pair = Pair(engine.reading(text), (text,))
        lists = decode_lists(engine, [pair], 10, headwords=True)
        weights = np.random.default_rng(0).normal(size=len(lists.features))
        LinearModel(lists.features, weights).save(tmp_path / "w.bin", model_of(engine).lexicon)
        Draft(tmp_path, None).describe({"plugin": [{"id": "mine", "name": name, "file": "w.bin"}]})
        found = np.array(
            [sum(t["mine"]) for t in Engine.load(tmp_path).explain(engine.nbest(pair.reading, 10))]
        )
        assert found - found[lists.references[0]] == pytest.approx(lists.values @ weights, abs=1e-3)
