"""Many readings at once, engines in other processes, and confidence."""

import itertools
import multiprocessing
import pickle

import pytest

from imeengine import Engine, InputError
from imeengine.evaluation.calibration import calibration_error, wrong_in_least_sure_fifth
from support import everyday_pairs, write_lines

READINGS = [pair.reading for pair in everyday_pairs()]
# Cut in mid-sentence, so that each line's context matters.
CUT = [reading[start : start + 4] for reading in READINGS[:80] for start in range(0, len(reading), 4)]


@pytest.mark.parametrize("jobs", [1, 3, None])
def test_the_results_are_those_of_convert_in_order(engine, jobs):
    assert list(engine.convert_many(iter(READINGS), jobs=jobs)) == list(map(engine.convert, READINGS))


def test_it_reads_only_a_little_ahead(engine):
    taken = itertools.count()
    results = engine.convert_many((f"{next(taken)}こ" for _ in itertools.count()), jobs=2)
    assert next(taken) == 0
    assert list(itertools.islice(results, 2)) == ["1個", "2個"] and next(taken) < 500


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_running_context_is_the_text_before(engine, jobs):
    expected = list(
        itertools.accumulate(CUT, lambda text, line: engine.convert(line, context=text), initial="猫の")
    )
    assert list(engine.convert_many(CUT, jobs, context="猫の", running_context=True)) == expected[1:]
    assert expected[1:] != list(map(engine.convert, CUT))


def test_a_bad_reading_is_numbered_or_passed_through(engine, caplog):
    readings = ["ねこ", "あ" * 200_001, "いぬ"]
    results = engine.convert_many(readings)
    assert next(results) == "猫"
    with pytest.raises(InputError, match="reading 2: "):
        next(results)
    assert list(engine.convert_many(readings, keep_going=True)) == ["猫", readings[1], "犬"]
    assert "reading 2" in caplog.text and "あ" not in caplog.text


def test_an_engine_goes_to_a_fresh_process_with_its_plugins(tmp_path, monkeypatch):
    lines = ["from imeengine import *", "@register('likes')", "class Likes(Scorer):"]
    write_lines(
        tmp_path / "mine.py", [*lines, "  def score(_, state, word): return word.surface == '幹事', None"]
    )
    with monkeypatch.context() as patch:
        patch.chdir(tmp_path)
        engine = Engine.load(plugins=["mine.py=40"], fast=True)
    data = pickle.dumps(engine)
    assert len(data) < 1000 and pickle.loads(data)._model is pickle.loads(data)._model
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map(engine.convert, ["かんじ", "ねこ"]) == ["幹事", "猫"]


@pytest.mark.heavy
def test_a_dask_dataframe_on_a_local_cluster(engine):
    import dask.dataframe
    import distributed
    import pandas

    table = dask.dataframe.from_pandas(pandas.DataFrame({"kana": READINGS}), npartitions=4)
    with distributed.Client(n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1"):
        texts = table["kana"].map(engine.convert, meta=("text", "object")).compute()
    assert list(texts) == list(map(engine.convert, READINGS))


def test_a_homophone_is_in_doubt_and_a_spelling_is_not(engine):
    doubtful, sure = engine.review("こうえんです"), engine.review("すべてのがっこう")
    assert doubtful.confidence < 0.9 < sure.confidence
    assert doubtful.words[0].confidence < 0.9 < doubtful.words[-1].confidence
    assert {"公園", "講演", "公演"} <= {
        doubtful.words[0].surface,
        *(item.text for item in doubtful.alternatives),
    }
    assert list(engine.convert_many(["こうえんです"], confidence=True)) == [doubtful]


def test_doubts_are_found_all_through_a_long_line(engine):
    review = engine.review("あしたはやすみです。かがくです。" * 40)
    assert sum(word.confidence < 0.97 for word in review.words if word.reading == "かがく") == 40


def test_measures_of_confidence_worked_out_by_hand():
    confidences, are_wrong = [0.1, 0.55, 0.55, 0.9, 1.0], [True, False, True, False, False]
    assert calibration_error(confidences, are_wrong) == pytest.approx((0.1 + 0.1 + 0.1) / 5)
    assert wrong_in_least_sure_fifth(confidences, are_wrong) == 50
