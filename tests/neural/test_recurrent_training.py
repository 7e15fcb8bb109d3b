"""Training the recurrent network, and the tutorial's."""

import re
import shutil
import subprocess

import numpy as np
import pytest
import torch

from imeengine import Engine
from imeengine.lexicon.grammar import START
from imeengine.model_files.array_file import ArrayFile
from imeengine_plugins.kernels.recurrent import RecurrentKernel
from imeengine_plugins.recurrent import KIND, Options, open_network
from imeengine_plugins.vocabulary import bind
from imeengine_tools.cli.main import main
from imeengine_tools.corpus.annotation import analyser_of
from imeengine_tools.corpus.shards import Corpus
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.recurrent.cell import run_layer
from imeengine_tools.recurrent.options import RecurrentOptions
from imeengine_tools.recurrent.storage import save_network
from imeengine_tools.recurrent.training import Training
from imeengine_tools.workers import Workers
from support import BIN, ROOT, sentences, train

pytestmark = pytest.mark.heavy


def test_the_written_out_gradient_is_the_true_one():
    torch.manual_seed(0)
    shapes = (4, 2, 9), (2, 5), (2, 3), (5, 9), (3, 5)
    gates, output, memory, recurrent, projection = (torch.randn(shape).double() for shape in shapes)
    inputs, weights = [each.requires_grad_() for each in (gates, recurrent, projection)], torch.randn(4, 2, 5)
    own = run_layer(gates.clone(), output, memory, recurrent, projection)[0]
    plain = []
    for from_word in gates:
        write, read, value = (from_word + output @ recurrent).chunk(3, dim=1)
        memory = memory + write.sigmoid() * (value.tanh() - memory)
        plain.append(output := (read.sigmoid() * memory) @ projection)
    gradients = [torch.autograd.grad((each * weights).sum(), inputs) for each in (own, torch.stack(plain))]
    torch.testing.assert_close(*gradients)


@pytest.fixture(scope="module")
def make_training(tmp_path_factory):
    sources = [(sentences("news", 1500), 1.0)]
    corpus = Corpus.annotate(analyser_of(None), sources, tmp_path_factory.mktemp("shards"), Workers())
    vocabulary = Vocabulary.most_frequent(corpus.model.lexicon, corpus.token_counts())
    options = RecurrentOptions(len(vocabulary) - 12, units=32, dimensions=32, passes=1.5)
    return vocabulary, lambda folder: Training(corpus, options, folder)


def test_the_kernel_gives_torchs_scores_and_they_sum_to_one(make_training, engine, tmp_path):
    vocabulary, make = make_training
    network = (training := make(tmp_path)).run()
    save_network(tmp_path / "network.bin", training.listed, network.weights())
    file = ArrayFile(tmp_path / "network.bin", KIND)
    options = Options(unigram_weight=0, rare_cost=0)
    kernel = RecurrentKernel(open_network(file, bind(file, vocabulary.lexicon)), options)
    rare_words, log_totals = 0, []
    used = network.look_up(np.arange(len(vocabulary)))
    for words in map(engine.analyze, sentences("news", 10)):
        numbers = np.array([START, *(vocabulary.numbers[word.token] for word in words)])
        rare_words += (numbers >= len(training.listed)).sum()
        with torch.no_grad():
            outputs, _ = network.read(used.vectors, numbers[:-1, None], network.empty_state(1))
            table = outputs[:, 0] @ used.vectors.T + used.biases
        expected = table[range(len(words)), numbers[1:]].tolist()
        assert kernel.score_paths([words])[0][1:-1] == pytest.approx(expected[1:], abs=0.3)
        assert np.mean(expected) > -2.5
        log_totals += table.logsumexp(1).tolist()
    assert rare_words and np.abs(log_totals).mean() < 0.4


def test_a_resumed_run_ends_as_an_unbroken_one_does(make_training, tmp_path, monkeypatch):
    _, training = make_training
    (tmp_path / "whole").mkdir()
    whole = training(tmp_path / "whole").run().weights()
    broken = training(tmp_path)
    learn = broken._learn

    def interrupted(batch):
        if broken._step == 100:
            raise KeyboardInterrupt
        return learn(batch)

    monkeypatch.setattr(broken, "_learn", interrupted)
    with pytest.raises(KeyboardInterrupt):
        broken.run()
    resumed = training(tmp_path)
    resumed._resume()
    assert resumed._step == 100
    assert resumed.run().weights().vectors == pytest.approx(whole.vectors, abs=1e-4)


def gain_of(report):
    before, after = map(float, re.search(r"CER ([\d.]+) -> ([\d.]+)", report).groups())
    return 1 - after / before


def test_the_command_adds_a_network_that_helps(corpora, tmp_path):
    flags = "--kind", "recurrent", "-o", tmp_path / "model", "--dimensions", "32"
    assert "multiple of 32" in train.fails("lm", corpora / "stars", *flags, "--units", "50")
    assert gain_of(train("lm", corpora / "stars", *flags, "--units", "32")) > 0.3
    assert "恒星と光度" in Engine.load(tmp_path / "model").convert("こうせいとこうどをはかった")
    assert not list((tmp_path / "cache").rglob("*.checkpoint"))


def test_the_tutorial(corpora, tmp_path, monkeypatch):
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    example = ROOT / "plugins" / "example" / "imeengine_example_lstm.py"
    for excerpt in re.findall(r"```py\n(.*?)```", page, re.S):
        assert excerpt in example.read_text(encoding="utf-8")
    shutil.copytree(example.parent, tmp_path / "plugins" / "example")
    shutil.copytree(corpora / "stars", tmp_path / "my-text")
    shutil.copy(corpora / "stars" / "text.txt", tmp_path / "other-text.txt")
    monkeypatch.setenv("PATH", str(BIN), prepend=":")
    commands = [line for block in re.findall(r"```sh\n(.*?)```", page, re.S) for line in block.splitlines()]
    outputs = [
        subprocess.check_output(command, shell=True, cwd=tmp_path, encoding="utf-8")
        for command in commands
        if not command.startswith("pip ")
    ]
    gains = [gain_of(output) for output in outputs if "CER" in output and "->" in output]
    assert len(gains) >= 2 and min(gains[:2]) > 0.3


def test_a_stop_while_the_weight_is_tuned_loses_no_training(corpora, tmp_path, monkeypatch):
    def interrupted(*arguments):
        raise KeyboardInterrupt

    flags = ["--kind", "recurrent", "--units", "32", "--dimensions", "32", "--passes", "1", "--jobs", "1"]
    arguments = ["lm", str(corpora / "stars"), "-o", str(tmp_path / "model"), *flags]
    monkeypatch.setattr("imeengine_tools.cli.commands.lm.best_weight", interrupted)
    assert main(arguments) == 130
    report = train.run(*arguments).stderr
    assert "resuming" in report and "training perplexity" not in report
