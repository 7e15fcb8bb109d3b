"""Builds and experiments: they resume, and give the same result however the work is shared."""

import logging
import os
import shutil
import signal
import threading
import time

import distributed
import pytest

from imeengine import Engine
from imeengine_tools.cli.main import main
from imeengine_tools.corpus import shards
from support import sentences, train, write_lines


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_build_resumes_and_repeats_only_what_changed(corpora, tmp_path):
    pairs = write_lines(tmp_path / "a.tsv", ["こうせいをみた\t恒星を見た"])
    recipe = write_lines(
        tmp_path / "r.toml", ["format = 1", "max_features = 500", "[sources]", "'stars/*' = 3.0"]
    )
    command = ["build", recipe, corpora, "--pairs", pairs, "-o", tmp_path / "built"]
    assert "kept" not in train.run(*command).stderr
    first = files(tmp_path / "built")
    assert Engine.load(tmp_path / "built").convert("こうせいとれんせいをみた。") == "恒星と連星を見た。"
    assert train.run(*command).stderr.count("kept") == 3
    assert files(tmp_path / "built") == first
    write_lines(recipe, ["format = 1", "max_features = 9", "[sources]", "'stars/*' = 3.0"])
    assert train.run(*command).stderr.count("kept") == 2
    write_lines(recipe, ["format = 1", "order = 9"])
    assert "r.toml: order must be" in train.fails(*command)


def test_a_build_with_vectors_phrase_starts_and_names(corpora, tmp_path):
    plain = ["format = 1", "class_weight = 0.1"]
    extras = ["vector_words = 200", "vector_dimensions = 16", "phrase_starts = 0.5"]
    extras += ["name_sentences = 3000", "name_frames = ['{}と申します。']"]
    scores = []
    for lines in (plain, plain + extras):
        train("build", write_lines(tmp_path / "r.toml", lines), corpora, "-o", tmp_path / "built")
        engine = Engine.load(tmp_path / "built")
        [table] = engine.explain(engine.nbest("はっぴょうした", 1))
        scores.append(table["words"][0])
    assert scores[1] > scores[0] + 1  # no sentence begins with 発表, but phrases do
    assert "context-vectors" in table and engine.convert("さとうともうします。") == "佐藤と申します。"
    for line in ("name_frames = ['さん']", "vector_dimensions = 20"):
        recipe = write_lines(tmp_path / "r.toml", [*plain, line])
        assert f"r.toml: {line.split()[0]} must" in train.fails(
            "build", recipe, corpora, "-o", tmp_path / "built"
        )


def test_a_cluster_gives_the_same_model_even_if_a_worker_is_killed(tmp_path, monkeypatch):
    monkeypatch.setattr(shards, "SHARD_CHARACTERS", 10_000)
    text = write_lines(tmp_path / "a.txt", sentences("news", 12_000))
    assert main(["lm", str(text), "--jobs", "1", "-o", str(tmp_path / "alone")]) == 0
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        victim, done_at_kill = cluster.workers[0].pid, []

        def kill_in_mid_run():
            while not (done := list(tmp_path.glob("cache/*.npy"))):
                time.sleep(0.005)
            os.kill(victim, signal.SIGKILL)
            done_at_kill.append(len(done))

        threading.Thread(target=kill_in_mid_run, daemon=True).start()
        shared = ["--scheduler", cluster.scheduler_address, "--cache", str(tmp_path / "cache")]
        assert main(["lm", str(text), *shared, "-o", str(tmp_path / "shared")]) == 0
    assert done_at_kill[0] < len(list(tmp_path.glob("cache/*.npy")))
    assert files(tmp_path / "shared") == files(tmp_path / "alone")


def test_counts_past_the_memory_bound_still_give_a_model(corpora, tmp_path, monkeypatch):
    monkeypatch.setattr(shards, "MAX_NGRAMS", 400)
    assert main(["lm", str(corpora), "--max-ngrams", "350", "-o", str(tmp_path / "lm")]) == 0
    assert Engine.load(tmp_path / "lm").convert("せいふはよさんを") == "政府は予算を"


@pytest.mark.parametrize(
    ("study", "size", "plots"), [("hierarchy", 50, 1), ("classes", 100, 0), ("adaptation", 80, 3)]
)
@pytest.mark.heavy
def test_experiments_report_and_resume(corpora, tmp_path, study, size, plots):
    text = shutil.copytree(corpora, tmp_path / "text")
    (text / "stars").rename(text / "<b>$x^$")
    command = [
        "experiment",
        study,
        text,
        "--sizes",
        size,
        "--words",
        8000,
        "--held-out",
        30,
        "-o",
        tmp_path / "out",
    ]
    train(*command)
    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert report.count("data:image/png") == plots and "<table>" in report
    assert "<b>" not in report and "http" not in report.replace("data:", " ").split("base64")[0]
    last = max(tmp_path.glob("out/progress/*/*.json"), key=os.path.getmtime)
    last.unlink()
    assert train.run(*command).stderr.split() == [last.stem]


@pytest.mark.heavy
def test_every_study_runs_on_any_folders_with_no_other_flag(tmp_path):
    folders = [
        write_lines(tmp_path / name / "text" / "a.txt", sentences(name, 300)).parent
        for name in ("news", "stars")
    ]
    train("experiment", "all", *folders, "-o", tmp_path / "out")
    assert len(list(tmp_path.glob("out/*/report.html"))) == 3
    assert "Pearson" not in (tmp_path / "out" / "adaptation" / "report.md").read_text(encoding="utf-8")
