"""A plugin in a file gets what the built-in ones get: training, tuning and measuring."""

import json
import re
import tomllib

import pytest

from support import ime, sentences, train, write_lines

PLUGINS = """
import json, math
from collections import Counter
from imeengine import LatticeScorer, Scorer, register

@register("unigram")
class Unigram(LatticeScorer):
    probabilistic = True

    def __init__(self, file, floor=0.001):
        self.counts, self.floor = Counter(json.loads(file.read_text())), floor

    def scores(self, states, words):
        return [math.log((self.counts[word.surface] + self.floor) / self.counts.total()) for word in words]

    @classmethod
    def train(cls, sentences, file, fails=False):
        assert list(sentences) == list(sentences) and not fails
        file.write_text(json.dumps(Counter(word.surface for words in sentences for word in words)))

@register("likes")
class Likes(Scorer):
    def __init__(self, surfaces="恒星 光度 公転 星間 新星 視差"):
        self.surfaces = surfaces.split()

    def score(self, state, word):
        return 10.0 * (word.surface in self.surfaces), None
"""


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return write_lines(tmp_path_factory.mktemp("plugin") / "mine.py", [PLUGINS])


@pytest.fixture(scope="module")
def trained(file, corpora):
    folder = file.parent / "model"
    return folder, train("lm", corpora / "stars", "--kind", file, "-o", folder)


@pytest.fixture
def new_text(tmp_path):
    return write_lines(tmp_path / "new.txt", sentences("stars", 150, seed=1))


def plugins_of(folder):
    table = tomllib.loads((folder / "model.toml").read_text(encoding="utf-8"))
    assert table["extends"] == "default"
    return {plugin["id"]: plugin for plugin in table["plugin"]}


def test_one_command_trains_tunes_and_reports(trained, file):
    folder, report = trained
    before, after = map(float, re.search(r"CER ([\d.]+) -> ([\d.]+)", report).groups())
    assert after < before and "95% interval" in report and "also occur in the training text" in report
    assert f"weight {plugins_of(folder)['unigram']['weight']:g}, set on" in report
    assert "--plugin" in ime.fails("convert", "--model", folder)
    reading = "そのこうてんはおそい"
    assert "公転" not in ime("convert", given=reading)
    assert "公転" in ime("convert", "--model", folder, "--plugin", f"{file}:unigram", given=reading)


def test_held_out_text_is_kept_from_the_trainer(trained):
    folder, report = trained
    counts = json.loads((folder / plugins_of(folder)["unigram"]["file"]).read_text())
    tuning, test = map(int, re.findall(r"on (\d+) (?:other )?held-out", report))
    assert counts["。"] + tuning + test == 1200


def test_a_weight_and_options_may_come_with_the_kind(file, new_text, tmp_path):
    train("lm", new_text, "--kind", f"{file}:unigram=0.3,floor=0.5", "-o", tmp_path / "model")
    assert plugins_of(tmp_path / "model")["unigram"].items() >= {"weight": 0.3, "floor": 0.5}.items()


def test_mistakes_are_explained_and_leave_no_model(file, new_text, tmp_path):
    def message(*arguments):
        return train.fails("lm", new_text, "-o", tmp_path / "model", *arguments)

    assert "train(sentences, file)" in message("--kind", f"{file}:likes")
    assert "recurrent" in message("--kind", "unheard-of")
    assert "'order'" in message("--kind", file, "--order", "2")
    assert "--units" in message("--units", "32")
    assert re.search(
        r"'unigram' failed in train at .*mine.py:\d+", message("--kind", file, "--set", "fails=true")
    )
    assert not (tmp_path / "model").exists()


def test_perplexity_measures_the_plugin_that_is_given(trained, file, new_text):
    report = json.loads(train("perplexity", trained[0], new_text, "--plugin", f"{file}:unigram", "--json"))
    assert report["plugin"] == "unigram" and 5 < report["perplexity"] < 60


def test_one_weight_of_a_file_is_tuned_alone(file, new_text, tmp_path):
    request = f"{file}:likes=0.01"
    train("tune", new_text, "--plugin", request, "--only", "likes", "-o", tmp_path / "tuned")
    tuned = plugins_of(tmp_path / "tuned")
    assert tuned["likes"]["name"] == "likes" and tuned["likes"]["weight"] > 0.2
    assert tuned["classes"]["weight"] == 1.2
    assert "likes" in train.fails("tune", new_text, "--plugin", request, "--only", "x", "-o", tmp_path / "no")


def test_what_is_built_on_a_changed_model_keeps_the_changes(trained, file, tmp_path):
    given = trained[0] / plugins_of(trained[0])["unigram"]["file"]
    words = write_lines(tmp_path / "words.tsv", ["ぬるぽ\t鵺簿"])
    changes = "--plugin", f"{file}:unigram=0.5,file={given}", "--plugin", "linear=0"
    train("lexicon", words, "--extend", *changes, "-o", tmp_path / "more")
    plugins = plugins_of(tmp_path / "more")
    assert (plugins["linear"]["weight"], plugins["unigram"]["weight"]) == (0, 0.5)
    assert (tmp_path / "more" / plugins["unigram"]["file"]).read_bytes() == given.read_bytes()


def test_a_plugin_of_a_file_is_picked_by_name_and_given_options(file):
    assert ime("convert", "--plugin", f"{file}:likes=3,surfaces=幹事", given="かんじ") == "幹事\n"
    assert "only unigram, likes" in ime.fails("convert", "--plugin", f"{file}:other")
    assert "whose options" in ime.fails("convert", "--plugin", f"{file},surfaces=幹事")
