"""Each training command, from text to a model that converts."""

import json
import resource

import numpy as np
import pytest

from imeengine import Engine
from imeengine.engine.model import Model
from imeengine_tools.corpus.annotation import annotate
from imeengine_tools.corpus.counts import count_ngrams
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.lm.katz import katz
from imeengine_tools.lm.perplexity import log_probabilities
from imeengine_tools.lm.plugin_lookup import word_model
from support import ime, sentences, train, write_lines

READING, TEXT = "せんせいはこうせいとれんせいをしらべた。", "先生は恒星と連星を調べた。"


def perplexity(model, text):
    return json.loads(train("perplexity", model, text, "--json"))["perplexity"]


@pytest.mark.parametrize(
    "kind", ["kn", "katz", "interpolated", "class", "class --equation 22", "hclm", "lihlm"]
)
def test_every_kind_of_model_learns_its_text(corpora, tmp_path, kind):
    train("lm", corpora / "stars", "--kind", *kind.split(), "--classes", 12, "-o", tmp_path / "lm")
    assert Engine.load(tmp_path / "lm").convert(READING) == TEXT
    assert perplexity(tmp_path / "lm", write_lines(tmp_path / "a.txt", sentences("stars", 50, seed=1))) < 25


@pytest.mark.parametrize("kind", ["kn", "katz", "class", "hclm"])
def test_one_sentence_is_enough(tmp_path, kind):
    train("lm", write_lines(tmp_path / "a.txt", [TEXT]), "--kind", kind, "-o", tmp_path / "lm")
    assert Engine.load(tmp_path / "lm").convert(READING) == TEXT


def test_a_saved_model_scores_as_it_did_in_memory(corpora, tmp_path):
    train("lm", corpora / "news", "--kind", "katz", "-o", tmp_path / "lm")
    model, texts = Model.load(tmp_path / "lm"), sentences("news", 3000)
    stream = annotate(model, texts)
    vocabulary = Vocabulary.of_stream(model.lexicon, stream)
    words = vocabulary.numbers[stream]
    expected = katz(count_ngrams(words, 3), vocabulary.uniform()).log_probabilities(words)
    assert np.allclose(
        log_probabilities(word_model(model), map(model.analyzer.words, texts)), expected, atol=1e-5
    )


def test_a_mixture_beats_its_parts_and_stands_alone(corpora, tmp_path):
    both = write_lines(tmp_path / "both.txt", sentences("news", 50, 1) + sentences("stars", 50, 1))
    parts = [tmp_path / "news", tmp_path / "stars"]
    for part, kind in zip(parts, ("kn", "class"), strict=True):
        train("lm", corpora / part.name, "--kind", kind, "-o", part)
    train("mix", *parts, "--held-out", both, "-o", tmp_path / "mixed")
    alone = min(perplexity(part, both) for part in parts)
    parts[0].rename(tmp_path / "gone")
    assert perplexity(tmp_path / "mixed", both) < alone / 2
    assert "only word n-grams" in train.fails("arpa", "export", tmp_path / "mixed")


def test_lexicons_from_tables(tmp_path):
    table = write_lines(
        tmp_path / "a.csv", ["reading,word", "ぬるぽ,温歩", "ぬぽる,奴歩る,動詞ラ行五段,5000"]
    )
    train("lexicon", table, "-o", tmp_path / "own")
    train("lexicon", table, "--extend", "-o", tmp_path / "more")
    assert Engine.load(tmp_path / "own").convert("ぬるぽ") == "温歩"
    assert Engine.load(tmp_path / "more").convert("がっこうでぬぽった") == "学校で奴歩った"
    assert "a.csv:1: the cost" in train.fails(
        "lexicon", write_lines(table, ["あ,亜,名詞,x"]), "-o", tmp_path / "own"
    )


def test_annotation_of_markdown(tmp_path):
    path = write_lines(
        tmp_path / "a.md", ["# 学校", "```", "隠す", "```", "- **雨**。[本](https://example.com)を読む"]
    )
    assert train("annotate", path) == "学校/がっこう\n雨/あめ 。/。\n本/ほん を/を 読む/よむ\n"
    assert train("annotate", path, "--format", "pairs").startswith("がっこう\t学校\n")


def test_clusters_are_readable(corpora):
    lines = train("cluster", corpora / "news", "--flat", 10, "--method", "exchange").splitlines()
    assert any({"政府", "首相", "大臣"} <= set(line.split()) and "予算" not in line for line in lines)
    assert "\n  1.1 (" in train("cluster", corpora / "news", "--depth", 2, "--branching", 3)


def test_similarity_is_least_on_the_diagonal(corpora):
    matrix = json.loads(train("similarity", corpora / "news", corpora / "stars", "--json"))["cross_entropy"]
    assert np.argmin(matrix, axis=1).tolist() == [0, 1]


def test_tuning_repairs_a_bad_weight(corpora, tmp_path):
    train("lm", corpora / "stars", "-o", tmp_path / "lm")
    write_lines(
        tmp_path / "bad" / "model.toml",
        ["format = 1", "extends = '../lm'", "[[plugin]]", "id = 'words'", "weight = 0.01"],
    )
    text = write_lines(tmp_path / "a.txt", sentences("stars", 60, seed=1))
    train("tune", text, "--model", tmp_path / "bad", "-o", tmp_path / "tuned")
    assert (
        Engine.load(tmp_path / "bad").convert(READING)
        != TEXT
        == Engine.load(tmp_path / "tuned").convert(READING)
    )


def test_a_failed_run_leaves_the_old_model_whole(corpora, tmp_path):
    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    train("lm", corpora / "stars", "-o", tmp_path / "lm")
    notes = write_lines(tmp_path / "lm" / "notes.txt", ["mine"])
    assert "no Japanese" in train.fails("lm", notes, "-o", tmp_path / "lm")
    assert "too large" in train.fails("lm", corpora / "news", "-o", tmp_path / "lm", preexec_fn=fill_disk)
    assert "builds on this one" in train.fails(
        "lm", corpora / "news", "--model", tmp_path / "lm", "-o", tmp_path / "lm"
    )
    assert ime("convert", "--model", tmp_path / "lm", given=READING) == TEXT + "\n"
    train("lm", corpora / "news", "-o", tmp_path / "lm")
    assert len(list((tmp_path / "lm").iterdir())) == 3 and notes.exists()
