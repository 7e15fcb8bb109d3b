import itertools
import math
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from imeengine import Engine, PluginError, Reranker, Scorer, check_plugin, register
from support import ROOT, ime


class Likes(Scorer):
    def __init__(self, surface="幹事"):
        self.surface = surface

    def score(self, state, word):
        return 40.0 * (word.surface == self.surface), None


def test_a_scorer_reaches_words_that_the_beam_would_prune(engine):
    assert "莞爾" not in "".join(item.text for item in engine.nbest("いいかんじですね", 5))
    assert "莞爾" in Engine.load(plugins=[Likes("莞爾")]).convert("いいかんじですね")


def test_weights_and_names():
    register("likes")(Likes)
    assert Engine.load(plugins=["likes"]).convert("かんじ") == "幹事"
    assert Engine.load(plugins=["likes=0.001"]).convert("かんじ") != "幹事"


def test_a_scorer_may_work_on_arrays():
    class Arrays(Scorer):
        def score_all(self, state, words):
            return 40 * (np.array([word.surface for word in words]) == "幹事"), [None] * len(words)

    assert Engine.load(plugins=[Arrays()]).nbest("かんじ") == Engine.load(plugins=[Likes()]).nbest("かんじ")


def test_minus_infinity_forbids_but_leaves_a_path():
    class Forbids(Scorer):
        def __init__(self, is_forbidden):
            self.is_forbidden = is_forbidden

        def score(self, state, word):
            return -math.inf if self.is_forbidden(word) else 0, None

    dry = Engine.load(plugins=[Forbids(lambda word: "雨" in word.surface)]).nbest("きょうはあめ", 5)
    assert dry[0].text.startswith("今日は") and not any("雨" in item.text for item in dry)
    [only] = Engine.load(plugins=[Forbids(lambda word: True)]).nbest("きょうはあめ", 1)
    assert "".join(word.reading for word in only.words) == "きょうはあめ"


def test_a_reranker_reorders():
    class Longest(Reranker):
        def rerank(self, candidates, context):
            return [100.0 * len(item.text) for item in candidates]

    assert len(Engine.load(plugins=[Longest()]).convert("かんじ")) >= 3


@pytest.mark.parametrize(
    ("base", "method", "body"),
    [
        (Scorer, "score", lambda *_: 1 / 0),
        (Scorer, "score", lambda *_: (math.nan, None)),
        (Scorer, "score", lambda *_: (math.inf, None)),
        (Scorer, "score", lambda *_: 1.0),
        (Scorer, "score", lambda *_: (0, [])),
        (Scorer, "score_all", lambda *_: ([], [])),
        (Likes, "finish", lambda *_: "x"),
        (Likes, "start", lambda *_: {}),
        (Reranker, "rerank", lambda *_: [1.0]),
        (Reranker, "rerank", lambda _, items, __: [math.nan] * len(items)),
    ],
)
def test_a_faulty_plugin_is_named(base, method, body):
    faulty = type("Faulty", (base,), {method: body})
    with pytest.raises(PluginError, match=f"'Faulty' failed in {method}"):
        Engine.load(plugins=[faulty()]).convert("かんじ")
    with pytest.raises(PluginError):
        check_plugin(faulty)


def test_the_contract_check_finds_hidden_state():
    class Counts(Scorer):
        calls = itertools.count()

        def score(self, state, word):
            return -next(self.calls) % 1009 / 1000, None

    check_plugin(Likes)
    with pytest.raises(PluginError, match="two results"):
        check_plugin(Counts)


def test_plugin_files(tmp_path):
    path = tmp_path / "mine.py"
    assert "does not exist" in ime.fails("convert", "--plugin", path)
    path.write_text("x = 1\nimport nothing_of_this_name\n")
    assert "mine.py:2" in ime.fails("convert", "--plugin", path)
    path.write_text("x = 1\n")
    assert "registers nothing" in ime.fails("convert", "--plugin", path)
    assert "within" in ime.fails("convert", "--plugin", "words=1e300")
    assert "class-bigram" in ime.fails("convert", "--plugin", "unheard-of")


def test_the_example_package_installs_and_takes_part(tmp_path):
    source = shutil.copytree(ROOT / "plugins" / "example", tmp_path / "example")
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "-q",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
    ]
    lenient = os.environ | {"PYTHONWARNINGS": "default"}  # pip's own warnings are not ours to mend
    subprocess.run([*install, "--target", tmp_path / "site", source], check=True, env=lenient)
    env = {"PYTHONPATH": str(tmp_path / "site")}
    assert "plain-kana" in ime("plugins", env=env)
    assert ime("convert", given="さまざまなほん") == "様々な本\n"
    assert ime("convert", "--plugin", "plain-kana", given="さまざまなほん", env=env) == "さまざまな本\n"
    assert (
        ime("convert", "--plugin", "one-spelling=3", "--context", "幹事と", given="かんじ", env=env)
        == "幹事\n"
    )
    assert ime("convert", "--plugin", "units", given="5きろめーとるはしる", env=env) == "5km走る\n"
    typing = "from imeengine import *; session = Session(Engine.load(plugins=['hexadecimal']))\n"
    typing += "[session.press(key) for key in '255  ']; print(session.view().candidates)"
    assert "0xFF" in subprocess.check_output([sys.executable, "-c", typing], env=os.environ | env, text=True)
