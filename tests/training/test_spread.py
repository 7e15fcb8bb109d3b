"""The spread of words and of whole phrases, against counts that are plain from the text."""

from math import log, log1p, sqrt

import pytest

from imeengine import Engine, check_plugin
from imeengine.engine.engine import model_of
from imeengine.model_files.array_file import ArrayFile, write_arrays
from imeengine_plugins.spread import KIND
from imeengine_tools.corpus.annotation import analyser_of
from imeengine_tools.corpus.shards import Corpus
from imeengine_tools.lm.spread import save_spread
from imeengine_tools.workers import Workers


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    """One writer uses 硬貨を 16 times. Three use 効果を 4 times each, and one of them 校歌を once."""
    folder = tmp_path_factory.mktemp("spread")
    texts = [["「硬貨を」"] * 16, ["効果を。"] * 4, ["効果を、"] * 4, ["校歌を効果を"] + ["効果を"] * 3]
    corpus = Corpus.annotate(analyser_of(None), [(text, 1.0) for text in texts], folder, Workers())
    save_spread(folder / "spread.bin", corpus, most_phrases=4)
    return folder / "spread.bin"


def scorer_of(path):
    model = model_of(Engine.load(plugins=[f"spread,file={path}"]))
    return next(loaded.plugin for loaded in model.scorers if loaded.id == "spread")


def test_a_word_gains_by_its_spread_and_loses_by_its_count(engine, table):
    scorer = scorer_of(table)
    for word, (spread, count) in {"効果": (3 * 2, 12), "硬貨": (4, 16), "降下": (0, 0)}.items():
        score, _ = scorer.kernel.score_words(engine.analyze(word))
        assert score == pytest.approx(1.9 * log1p(spread) - 1.07 * log1p(count) - 3.8, abs=0.07)
    check_plugin(scorer)


def test_so_does_a_phrase_but_only_when_it_is_alone(engine, table):
    kernel = scorer_of(table).kernel

    def score(text, context=""):
        return kernel.score_words(engine.analyze(text), engine.analyze(context))[-1]

    # The spread of 校歌を, the widest that is left out, is 1.
    for phrase, (spread, count) in {"効果を": (3 * 2, 12), "硬貨を": (4, 16)}.items():
        assert score(phrase) == pytest.approx(1 + 1.25 * log(spread) - 1.5 * log(count / spread), abs=0.07)
    assert score("校歌を") == score("効果を見る") == score("効果を", context="その") == 0
    spread, count = 3 * sqrt(0.1 * 4), 0.1 * 12
    assert score("降下") == -4 and score("降下", context="その") == 0
    assert score("効果") == pytest.approx(-4 + 1 + 1.7 * log(spread) - 1.5 * log(count / spread), abs=0.07)


def test_under_another_lexicon_it_scores_nothing(engine, table, tmp_path):
    file = ArrayFile(table, KIND)
    arrays = {name: file.array(name) for name in file}
    write_arrays(tmp_path / "other.bin", KIND, file.meta | {"lexicon": "other"}, arrays)
    assert not any(scorer_of(tmp_path / "other.bin").kernel.score_words(engine.analyze("効果")))
