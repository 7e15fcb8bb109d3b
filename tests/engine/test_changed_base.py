"""A model that extends another still opens when that one changes, and says so once."""

import pytest

from imeengine import Engine
from support import ime, train, write_lines

ADAPTED = ["[[plugin]]", "id = 'words'", "name = 'li'", "components = [{ id = 'words', weight = 1.0 }]"]
TUNED = [
    line
    for name in ("classes", "words", "linear")
    for line in ("[[plugin]]", f"id = '{name}'", "weight = 0.8")
]


def warnings(folder, *flags):
    done = ime.run("convert", "--model", folder, *flags, given="がっこうへいく\n" * 3)
    assert (done.returncode, done.stdout) == (0, "学校へ行く\n" * 3)
    return done.stderr.splitlines()


@pytest.mark.parametrize("plugins", [ADAPTED, TUNED])
def test_models_fitted_to_the_first_default_load_with_one_warning(tmp_path, plugins):
    write_lines(tmp_path / "model.toml", ["format = 1", "extends = 'default'", *plugins])
    [warning] = warnings(tmp_path, "--jobs", "2")
    assert "base model has changed" in warning and "`adapt`" in warning
    setting = warning.rpartition("setting ")[2]
    write_lines(tmp_path / "model.toml", ["format = 1", setting, "extends = 'default'", *plugins])
    assert not warnings(tmp_path)


@pytest.mark.parametrize(
    "lines", [["format = 1", "[[plugin]]", "name = 'word-count'"], ["format = 2", *TUNED]]
)
def test_no_warning_where_nothing_was_fitted_to_an_old_base(tmp_path, lines):
    write_lines(tmp_path / "model.toml", ["extends = 'default'", *lines])
    assert not warnings(tmp_path)


@pytest.mark.training
def test_the_tools_record_the_base(tmp_path, caplog):
    base = ["format = 2", "extends = 'default'", "[[plugin]]", "id = 'classes'"]
    write_lines(tmp_path / "a/base/model.toml", [*base, "weight = 0.9"])
    words = write_lines(tmp_path / "words.tsv", ["ぬるぽ\t鵺簿"])
    train("lexicon", words, "--extend", "--model", tmp_path / "a/base", "-o", tmp_path / "a/mine")
    moved = (tmp_path / "a").rename(tmp_path / "b")
    assert not warnings(moved / "mine")
    write_lines(moved / "base/model.toml", [*base, "weight = 0.8"])
    assert len(warnings(moved / "mine")) == 1
    Engine.load(moved / "mine"), Engine.load(moved / "mine")
    assert len(caplog.records) == 1
