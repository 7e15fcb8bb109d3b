"""The table of whole phrases, against counts that are plain from its text."""

import math

import pytest

from imeengine import Engine, check_plugin
from imeengine.engine.engine import model_of
from imeengine.model_files.array_file import ArrayFile, write_arrays
from imeengine_plugins.spread import KIND
from imeengine_tools.corpus.annotation import analyser_of
from imeengine_tools.corpus.shards import Corpus
from imeengine_tools.lm.spread import save_phrases
from imeengine_tools.workers import Workers


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    """One writer uses 硬貨を 16 times. Three use 効果を 4 times each, and one of them 校歌を once."""
    folder = tmp_path_factory.mktemp("phrases")
    texts = [["「硬貨を」"] * 16, ["効果を。"] * 4, ["効果を、"] * 4, ["校歌を効果を"] + ["効果を"] * 3]
    corpus = Corpus.annotate(analyser_of(None), [(text, 1.0) for text in texts], folder, Workers())
    save_phrases(folder / "phrases.bin", corpus, most=4)
    return folder / "phrases.bin"


def scorer_of(path):
    model = model_of(Engine.load(plugins=[f"whole-phrases,file={path}"]))
    return next(loaded.plugin for loaded in model.scorers if loaded.id == "whole-phrases")


def test_a_phrase_scores_by_its_spread_and_only_when_it_is_alone(engine, table):
    scorer = scorer_of(table)

    def score(text, context=""):
        return sum(scorer.kernel.score_words(engine.analyze(text), engine.analyze(context)))

    spreads = {"効果を": 3 * 2, "硬貨を": 4, "効果": 3 * math.sqrt(0.1 * 4)}  # that of 校歌を is 1
    assert [math.exp(score(text)) for text in spreads] == pytest.approx(list(spreads.values()), rel=0.04)
    assert score("校歌を") == score("効果を見る") == score("効果を", context="その") == 0
    check_plugin(scorer)


def test_under_another_lexicon_it_scores_nothing(engine, table, tmp_path):
    file = ArrayFile(table, KIND)
    write_arrays(
        tmp_path / "other.bin", KIND, {"lexicon": "other"}, {name: file.array(name) for name in file}
    )
    assert not any(scorer_of(tmp_path / "other.bin").kernel.score_words(engine.analyze("効果を")))
