"""What each kind of scorer sees of the text before the input."""

import pytest

from imeengine import Engine, Reranker, Scorer

RAIN = "きょうはあさからあめです"


@pytest.fixture(scope="module")
def ngrams():
    """The default model, less anything that reads earlier sentences."""
    return Engine.load(plugins=["context-vectors=0", "recurrent=0", "spread=0"])


@pytest.mark.parametrize("end", ["。", "！", "?", "．", "｡", "\n", "。　", "\r\n  ", "！？ "])
def test_a_finished_sentence_is_as_no_context(engine, ngrams, end):
    assert engine.convert(RAIN, context="準備が整った" + end) == "今日は朝から雨です"
    assert ngrams.nbest(RAIN, 5, context="準備が整った" + end) == ngrams.nbest(RAIN, 5)


def test_only_the_unfinished_sentence_counts(ngrams):
    assert ngrams.nbest("かんじ", 5, context="晴れた。そんな") == ngrams.nbest("かんじ", 5, context="そんな")


def test_a_second_sentence_in_the_input_starts_afresh(engine, ngrams):
    assert engine.convert("じゅんびがととのった。" + RAIN) == "準備が整った。今日は朝から雨です"
    [alone], [second] = ngrams.nbest(RAIN, 1), ngrams.nbest("はい。" + RAIN, 1)
    tables = ngrams.explain([alone, second])
    assert all(tables[1][name][2:] == scores for name, scores in tables[0].items())
    assert sum(map(sum, tables[1].values())) == pytest.approx(second.score, abs=1e-3)


def test_python_plugins_see_the_whole_last_line_and_no_other():
    seen = []

    class Remembering(Scorer):
        def start(self):
            return ""

        def score(self, state, word):
            return 0.0, state + word.surface

        def finish(self, state):
            seen.append(state)
            return 0.0

    class Listening(Reranker):
        def rerank(self, candidates, context):
            seen.append("".join(word.surface for word in context) + candidates[0].text)
            return [0.0] * len(candidates)

    Engine.load(plugins=[Remembering(), Listening()]).convert("1。2", context="前の行\n雨だ。傘は")
    assert set(seen) == {"雨だ。傘は1。2"}
