"""Ceilings on the default model's errors. The rows of everyday.tsv are model-labelled."""

import pytest

from imeengine import Engine
from imeengine.evaluation.metrics import cer, judge
from support import everyday_pairs

PAIRS = everyday_pairs()


@pytest.mark.parametrize(("fast", "ceiling"), [(False, 0.7), (True, 2.2)])
def test_cer_stays_under_its_ceiling(fast, ceiling):
    engine = Engine.load(fast=fast)
    assert cer([judge(engine.convert(reading), texts) for reading, texts in PAIRS]) < ceiling


def test_pruning_loses_little(engine):
    wide = Engine.load(beam=400, beam_margin=40)
    losses = [wide.nbest(reading, 1)[0].score - engine.nbest(reading, 1)[0].score for reading, _ in PAIRS]
    assert sum(loss > 0.01 for loss in losses) <= 0.03 * len(PAIRS)
    assert sum(losses) / len(PAIRS) < 0.05  # nats
