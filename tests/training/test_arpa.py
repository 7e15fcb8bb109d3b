import contextlib
import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from imeengine import InputError
from imeengine.engine.model import Model
from imeengine_tools.lm.arpa import read_arpa
from imeengine_tools.lm.perplexity import log_probabilities
from imeengine_tools.lm.plugin_lookup import word_model
from support import sentences, train, write_lines

ARPA = """\\data\\
ngram 1=4
ngram 2=2

\\1-grams:
-99\t<s>\t-0.5
-0.7\t</s>
-0.4\t雨\t-0.2
-2\t<unk>

\\2-grams:
-0.1\t<s> 雨
-0.3\t雨 </s>

\\end\\
"""


@pytest.mark.parametrize(
    "options",
    ["--order 2", "--order 5", "--max-ngrams 600 --bits 8", "--order 4 --max-ngrams 900", "--kind katz"],
)
@pytest.mark.heavy
def test_scores_agree_with_kenlm_and_survive_import(corpora, tmp_path, options):
    import kenlm

    train("lm", corpora / "news", *options.split(), "-o", tmp_path / "lm")
    train("arpa", "export", tmp_path / "lm", "-o", tmp_path / "a.arpa")
    train("arpa", "import", tmp_path / "a.arpa", "-o", tmp_path / "again")
    reference = kenlm.Model(str(tmp_path / "a.arpa"))
    texts = [*sentences("news", 40, seed=1), "予算は政府を、は首相。"]
    for model in (Model.load(tmp_path / "lm"), Model.load(tmp_path / "again")):
        for words in map(model.analyzer.words, texts):
            listed = list(reference.full_scores(" ".join(word.surface for word in words)))
            for (score, _, is_unknown), own in zip(
                listed, log_probabilities(word_model(model), [words]), strict=True
            ):
                assert is_unknown or own == pytest.approx(score * math.log(10), abs=1e-3)


def test_perplexity_of_an_imported_file(tmp_path):
    train("arpa", "import", write_lines(tmp_path / "a.arpa", [ARPA]), "-o", tmp_path / "lm")
    report = json.loads(
        train("perplexity", tmp_path / "lm", write_lines(tmp_path / "a.txt", ["雨"]), "--json")
    )
    assert (report["perplexity"], report["oov_rate"]) == (pytest.approx(10**0.2), 0)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-0.1", "0.1", ":12: a log"),
        ("2=2", "2=3", "declared"),
        ("雨 </s>", "雪 </s>", "雪"),
        ("\\end\\", "", "cut short"),
    ],
)
def test_faults_are_located(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_arpa(write_lines(tmp_path / "a", [ARPA.replace(old, new)]))


@given(
    st.integers(0, len(ARPA)),
    st.integers(0, 9),
    st.sampled_from(["", "\n", " ", "nan", "-inf", "1e999", "9", "\\"]),
)
def test_damaged_files_give_a_model_or_a_message(tmp_path, at, cut, noise):
    with contextlib.suppress(InputError):
        _, model = read_arpa(write_lines(tmp_path / "a", [ARPA[:at] + noise + ARPA[at + cut :]]))
        assert np.isfinite(model.log_probabilities(np.array([0, 2]))).all()
