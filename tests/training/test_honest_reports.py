"""The tools say what they measured, and claim no gain that is noise."""

import json
import stat
import tomllib

import pytest

from imeengine import Engine, Scorer
from support import sentences, train, write_lines

NOISE = """
import zlib
from imeengine import Scorer, register

@register("noise")
class Noise(Scorer):
    def score(self, state, word):
        return zlib.crc32(word.surface.encode()) % 1000 / 250 - 2, None
"""


def test_tune_keeps_the_old_weights_without_a_real_gain(tmp_path):
    write_lines(tmp_path / "sitecustomize.py", [NOISE])
    manifest = ["format = 2", 'extends = "default"', "[[plugin]]", 'name = "noise"', "weight = 0.05"]
    write_lines(tmp_path / "noisy/model.toml", manifest)
    text = write_lines(tmp_path / "a.txt", sentences("news", 60))
    arguments = "tune", text, "--model", tmp_path / "noisy", "-o", tmp_path / "tuned"
    said = train(*arguments, env={"PYTHONPATH": str(tmp_path)})
    assert "held-out" in said and "old weights are kept" in said
    plugins = tomllib.loads((tmp_path / "tuned/model.toml").read_text())["plugin"]
    assert {"id": "noise", "weight": 0.05} in plugins


def test_perplexity_says_which_plugin_it_measures(tmp_path):
    text = write_lines(tmp_path / "a.txt", sentences("news", 20))
    train("lm", text, "-o", tmp_path / "m")
    manifest = (tmp_path / "m/model.toml").read_text().replace('id = "words"', 'id = "mine"')
    (tmp_path / "m/model.toml").write_text(manifest.replace('"classes"', '"classes", "words"'))
    command = "perplexity", tmp_path / "m", text
    words, mine = (json.loads(train(*command, "--json", *of)) for of in ([], ["--of", "mine"]))
    assert (words["plugin"], words["not_measured"], mine["plugin"]) == ("words", ["mine"], "mine")
    assert mine["perplexity"] < words["perplexity"]
    assert "measured: words; not measured: mine" in train(*command)
    assert "only words, mine" in train.fails(*command, "--of", "linear")


def test_explain_sums_to_the_score_with_two_instances_of_one_class():
    class Flat(Scorer):
        def score(self, state, word):
            return -1.0, None

    engine = Engine.load(plugins=[(Flat(), 0.5), (Flat(), 2.0)])
    candidates = engine.nbest("はしをわたる", 3)
    for candidate, table in zip(candidates, engine.explain(candidates), strict=True):
        assert sum(map(sum, table.values())) == pytest.approx(candidate.score, abs=1e-3)


def test_an_adapted_model_is_its_owners_alone(tmp_path):
    train(
        "adapt",
        write_lines(tmp_path / "a.txt", sentences("stars", 10)),
        "--method",
        "li",
        "-o",
        tmp_path / "m",
    )
    assert not any(
        stat.S_IMODE(path.stat().st_mode) & 0o077 for path in [tmp_path / "m", *tmp_path.glob("m/*")]
    )
