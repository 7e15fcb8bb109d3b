import json
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imeengine.cli.main import main
from imeengine.evaluation.comparison import compare
from imeengine.evaluation.metrics import judge
from imeengine.evaluation.spelling import is_wrong
from support import ime, write_lines

TEXT = st.text("あいう", max_size=6)


def test_figures_worked_out_by_hand(tmp_path):
    path = write_lines(tmp_path / "a.tsv", ["がっこう\t學校\t学校", "はしをわたる\t箸を渡る", "1えん\t１円"])
    ime("dict", "add", "がっこう", "楽校")  # which eval must not use
    report = json.loads(ime("eval", path, "--json", "--errors", "--baseline", "default"))
    assert (report["cer"], report["sentence_accuracy"]) == pytest.approx((100 / 8, 200 / 3))
    assert (report["oracle_cer"], report["top_k_accuracy"]) == (0, 100)
    assert [error["output"] for error in report["errors"]] == ["橋を渡る"]
    assert (report["relative_error_reduction"], report["error_ratio"], report["p_value"]) == (0, None, 1)


@pytest.mark.training
def test_another_spelling_is_an_error_but_not_wrong(tmp_path):
    rows = [
        "がっこうへいく\t学校へいく",
        "はしをわたる\t箸を渡る",
        "はしをわたる\t箸を渡る\t橋をわたる",
        "みず\t水",
    ]
    path = write_lines(tmp_path / "a.tsv", rows)
    report = json.loads(ime("eval", path, "--json"))
    assert (report["sentence_accuracy"], report["wrong"]) == (25, 25)
    assert "wrong by more than spelling 25.0%" in ime("eval", path)


def test_eval_works_without_the_train_extra(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "sudachidict_core", None)
    path = str(write_lines(tmp_path / "a.tsv", ["みず\t水"]))
    assert main(["eval", path, "--json"]) == main(["eval", path]) == 0
    report, text = capsys.readouterr().out.split("\n", 1)
    assert json.loads(report)["wrong"] is None and "`train` extra" in text


@pytest.mark.training
def test_a_row_longer_than_the_analyser_takes_is_judged():
    assert not is_wrong("全て。" * 20_000, ["すべて。" * 20_000])
    assert is_wrong("全て。" * 20_000 + "橋", ["全て。" * 20_000 + "箸"])


@settings(max_examples=30)
@given(st.lists(st.tuples(TEXT, TEXT, TEXT.filter(bool)), min_size=1, max_size=4))
def test_introduced_less_corrected_is_the_change_in_errors(rows):
    old, new = ([judge(row[side], [row[2]]) for row in rows] for side in (0, 1))
    comparison = compare(old, new)
    change = (comparison.cer - comparison.baseline_cer) * sum(len(row[2]) for row in rows) / 100
    assert comparison.introduced - comparison.corrected == pytest.approx(change)


def test_significance_matches_the_sign_test():
    right, wrong = judge("あい", ["あい"]), judge("あう", ["あい"])
    comparison = compare([wrong] * 8 + [right] * 12, [right] * 8 + [wrong] * 2 + [right] * 10)
    assert comparison.error_ratio == 2 / 8
    assert comparison.p_value == pytest.approx(2 * (1 + 10 + 45) / 2**10, abs=0.02)
    assert comparison.interval[0] < 15 < comparison.interval[1]


@given(TEXT, TEXT, st.lists(TEXT.filter(bool), min_size=2, max_size=3))
def test_with_several_references_too(one, other, references):
    old, new = judge(one, references), judge(other, references)
    comparison = compare([old], [new])
    assert comparison.introduced - comparison.corrected == new.errors - old.errors


def test_an_error_that_stays_through_a_change_of_spelling_is_not_counted():
    references = ["全ての橋", "すべての橋"]
    comparison = compare([judge("全ての箸", references)], [judge("すべての箸", references)])
    assert (comparison.corrected, comparison.introduced) == (0, 0)


def test_one_run_of_like_sentences_proves_nothing():
    right, wrong = judge("あい", ["あい"]), judge("あう", ["あい"])
    in_a_run = compare([wrong] * 50 + [right] * 1450, [right] * 1500)
    spread = compare(([wrong] + [right] * 29) * 50, [right] * 1500)
    assert in_a_run.interval[0] == 0 < spread.interval[0] and spread.p_value < 0.01 < in_a_run.p_value
