import re

import pytest

from imeengine import Engine
from imeengine.engine.engine import model_of
from imeengine.engine.scores import path_score
from imeengine.evaluation.metrics import cer, judge
from imeengine.files.tables import Pair
from imeengine_tools.adaptation.builder import AdaptationOptions, Design, ModelBuilder
from imeengine_tools.adaptation.new_words import new_words
from imeengine_tools.experiments.reranking import SharedLists
from support import ime, sentences, train, write_lines


def count_right(engine):
    """The sentences are new ones, of the kind that is adapted to."""
    return sum(engine.convert(engine.reading(text)) == text for text in sentences("stars", 100, seed=1))


@pytest.mark.parametrize(
    "command",
    [
        "adapt",
        "adapt --method li",
        "adapt --method class --no-history --clustering bigram --classes 20 --background {news}",
        "adapt --method mapping --background {news}",
        "adapt --method blasso",
        "adapt --method context",
        "rerank --method msr",
    ],
)
def test_adapting_helps_and_says_so(engine, corpora, tmp_path, command):
    name, *options = command.format(news=corpora / "news").split()
    report = train(name, corpora / "stars", *options, "-o", tmp_path / "mine", "--jobs", 1)
    before, after = map(float, re.search(r"CER (\S+) -> (\S+)", report).groups())
    # Most of this text's gain is in how often a word occurs, which vectors and classes learn least well.
    assert after < before * (2 / 3 if re.search("context|class", command) else 1 / 2)
    assert "error ratio" in report and "fixed: " in report and "broken: " in report
    assert count_right(Engine.load(tmp_path / "mine")) > count_right(engine) + 10
    assert Engine.load(tmp_path / "mine").convert("きょうはいいてんきですね") == "今日はいい天気ですね"


def test_new_words_become_reachable_and_models_stack(tmp_path):
    for name, base, word in (("one", "default", "ぬるぽ\t鵺簿"), ("two", tmp_path / "one", "ずばぬ\t図場奴")):
        reading, surface = word.split()
        rows = [f"{reading}を{count}こかう\t{surface}を{count}個買う" for count in range(40)]
        train(
            "adapt",
            write_lines(tmp_path / "a.tsv", rows),
            "--method",
            "li",
            "--model",
            base,
            "-o",
            tmp_path / name,
        )
    assert ime("convert", "--model", tmp_path / "two", given="ぬるぽとずばぬ") == "鵺簿と図場奴\n"


def test_only_unreachable_words_are_new(engine):
    pairs = [Pair("あしたぬるぽさんにあう", ("明日鵺簿さんに会う",)), Pair("みょうにちはあめ", ("明日は雨",))]
    assert [word[:2] for word in new_words(model_of(engine), pairs[1:])] == []
    assert [word[:2] for word in new_words(model_of(engine), pairs)] == [("ぬるぽ", "鵺簿")]


def test_too_little_text_is_refused(tmp_path):
    text = write_lines(tmp_path / "a.txt", sentences("stars", 5))
    assert "too little" in train.fails("adapt", text, "-o", tmp_path / "mine")
    assert not (tmp_path / "mine").exists()


def test_it_says_when_nothing_helps(corpora, tmp_path):
    text = write_lines(tmp_path / "a.txt", [f"学校に{count}回行く。" for count in range(60)])
    assert "nothing helps" in train("adapt", text, "--background", corpora / "news", "-o", tmp_path / "mine")


def test_targets_are_written_but_never_over_an_input(corpora, tmp_path):
    text = write_lines(tmp_path / "a.txt", sentences("stars", 60))
    before = text.read_bytes()
    command = [
        "adapt",
        text,
        "--method",
        "mapping",
        "--background",
        corpora / "news",
        "-o",
        tmp_path / "mine",
    ]
    assert "also an input" in train.fails(*command, "--targets", text)
    assert text.read_bytes() == before
    train(*command, "--targets", tmp_path / "targets.tsv")
    assert "恒星\t" in (tmp_path / "targets.tsv").read_text(encoding="utf-8")


@pytest.mark.parametrize(("period", "verdict"), [(100, "does not help"), (9, "within noise"), (1, None)])
def test_it_says_when_a_gain_cannot_be_trusted(tmp_path, period, verdict):
    """Every tenth line is for the test, so it has none, two or ten with a homophone to learn."""
    lines = [f"学校に{count}回行く。" for count in range(100)]
    lines[::period] = [f"{count}人で恒星を調べた。" for count in range(0, 100, period)]
    report = train("adapt", write_lines(tmp_path / "a.txt", lines), "--method", "li", "-o", tmp_path / "m")
    assert re.findall("does not help|within noise", report) == ([verdict] if verdict else [])


def test_interpolation_reranks_lists_as_it_would_search(corpora, tmp_path):
    train("lm", corpora / "news", "-o", tmp_path / "base")
    engine = Engine.load(tmp_path / "base")
    pairs = [Pair(engine.reading(text), (text,)) for text in sentences("stars", 60) if "ズ" not in text]
    builder = ModelBuilder(tmp_path / "w", pairs[20:], AdaptationOptions(tmp_path / "base", adds_words=False))
    adapted = builder.trial(Design(("li",), (0.7, 0.3)))
    shared = SharedLists(tmp_path / "base", pairs[:20])
    rate, sweep = shared.interpolated(adapted, 0.3)
    model, errors = model_of(Engine.load(adapted)), []
    for reading, references in pairs[:20]:
        best = max(engine.nbest(reading, 100), key=lambda candidate: path_score(model, candidate.words))
        errors.append(judge(best.text, references))
    assert rate == pytest.approx(cer(errors)) and 0 < sweep[0][0] <= sweep[-1][0]
