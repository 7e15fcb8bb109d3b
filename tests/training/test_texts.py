"""Training text, evaluation sets and models as people write them. The files in cases/ are made up."""

import json
import zipfile
from pathlib import Path

import pytest

from imeengine.files.tables import Pair, read_pairs
from imeengine_tools.corpus.text import file_sentences, pairs_if_any
from support import ime, sentences, train, write_lines

CASES = Path(__file__).parents[1] / "files/cases"
AOZORA = """\
-------------------------------------------------------
【テキスト中に現れる記号について】

《》：ルビ
（例）橇《そり》
-------------------------------------------------------
［＃８字下げ］一［＃「一」は中見出し］
\u3000橇《そり》が来た。※［＃「木＋雪」、第3水準1-2-3］の木がある。《架空の本》を読む。

底本：「架空全集」架空社
入力：架空
"""


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("aozora.txt", ["橇を引いて、雪の坂を下った。"]),
        ("page.html", ['橇を引いて"坂"を下った。', "雪が降る。"]),
        ("note.md", ["橇を引いて坂を下った。", "雪が降る。", "柵の後の本文です。"]),
    ],
)
def test_only_prose_is_learned(name, wanted):
    rows = train("annotate", "--format", "pairs", CASES / name).splitlines()
    assert [row.split("\t")[1] for row in rows] == wanted


@pytest.mark.parametrize(
    ("name", "text", "wanted"),
    [
        (
            "a.txt",
            "<!DOCTYPE html>\n<title>題</title><p>雪が\n降る<br>雨も<b>降る</b>",
            ["雪が降る", "雨も降る"],
        ),
        ("a.htm", "<div>" * 3000 + "<p>雪です。" * 40_000, ["雪です。"] * 40_000),
        ("a.md", "これは**「強調」**です[^1]。\n\n    字下げのコード\n", ["これは「強調」です。"]),
        ("a.md", "| 品 | 数 |\n|---|---|\n| 雪の玉 | 3 |\n\n![写真](a.png)", ["品", "数", "雪の玉"]),
        ("a.org", "#+TITLE: 題\n* 見出し\n- 雪が降る。", ["見出し", "雪が降る。"]),
    ],
    ids=range(5),
)
def test_markup(tmp_path, name, text, wanted):
    assert list(file_sentences(write_lines(tmp_path / name, [text]))) == wanted


def test_aozora_bunko_as_it_is_downloaded(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.txt", AOZORA.replace("\n", "\r\n").encode("cp932"))
    assert list(file_sentences(tmp_path / "a.zip")) == ["一", "橇が来た。", "《架空の本》を読む。"]


def test_unrelated_files_are_passed_over_and_named(tmp_path):
    write_lines(tmp_path / "more" / "a.txt", sentences("stars", 100))
    write_lines(tmp_path / "more" / "photo.jpg", [""])
    done = train.run("adapt", CASES / "notes", tmp_path / "more", "-o", tmp_path / "m", "--method", "li")
    assert [done.stderr.count(name) for name in ("budget.csv", "places.csv", "photo.jpg")] == [1, 1, 1]
    assert "台所" not in ime("convert", "--model", tmp_path / "m", given="はさみ")


def test_pairs_are_told_from_a_table_that_only_has_their_shape(tmp_path):
    assert not pairs_if_any(write_lines(tmp_path / "a.csv", ["はさみ,台所", "のり,書斎"]))
    assert len(pairs_if_any(write_lines(tmp_path / "a.csv", ["はさみ,鋏", "のり,海苔"]))) == 2


@pytest.mark.parametrize(
    ("name", "rows", "right"),
    [("numbered-pairs.tsv", 2, 100), ("pairs-unknown-header.tsv", 1, 100), ("pairs-note-column.tsv", 1, 0)],
)
def test_evaluation_sets(name, rows, right):
    report = json.loads(ime("eval", "--json", CASES / name))
    assert (report["sentences"], report["sentence_accuracy"]) == (rows, right)


@pytest.mark.parametrize(
    "rows",
    [
        ["1,あめがふる,雨が降る,雨がふる", "2,ほんをよむ,本を読む"],
        ["あめがふる,雨が降る,0.5,雨がふる,要確認", "ほんをよむ,本を読む,1,,あとで見る"],
        ["備考,正解1,No.,読み,正解2", "あめがふる,雨が降る,1,あめがふる,雨がふる", ",本を読む,2,ほんをよむ"],
        ["問題,模範解答,その他", "あめがふる,雨が降る,雨がふる", "ほんをよむ,本を読む"],
    ],
)
def test_a_number_or_a_note_is_no_reference(tmp_path, rows):
    wanted = [Pair("あめがふる", ("雨が降る", "雨がふる")), Pair("ほんをよむ", ("本を読む",))]
    assert read_pairs(write_lines(tmp_path / "a", rows)) == wanted


def test_arpa_files(tmp_path):
    done = train.run("arpa", "import", CASES / "srilm-no-unk.arpa", "-o", tmp_path / "m")
    assert "no <unk>" in done.stderr
    assert ime("convert", "--model", tmp_path / "m", given="がっこうへいく").startswith("学校")
    for name, cause in (("tiny-positive.arpa", ":17: a log probability"), ("both-unk.arpa", "<UNK>")):
        assert cause in train.fails("arpa", "import", CASES / name, "-o", tmp_path / "m")


def test_models_written_by_hand(tmp_path):
    given = "がっこうでぬぽった\nがぺたん\n"
    assert ime("convert", "--model", CASES / "hand-words", given=given) == "学校で奴歩った\n画平丹\n"
    assert "save it as UTF-8" in ime.fails("convert", "--model", CASES / "cp932-model")
    train("lexicon", CASES / "cost-decimal.tsv", "--extend", "-o", tmp_path / "m")
    assert next((tmp_path / "m").glob("words*")).read_text("utf-8") == "がぺたん\t画平丹\t名詞\t5000\n"


@pytest.mark.parametrize("folder", ["x/w0=7", "a[1]*?'b%20"])
def test_no_folder_name_changes_a_query(tmp_path, monkeypatch, folder):
    assert "58 n-grams" in train(
        "lm", CASES / "three.txt", "-o", tmp_path / "m", "--cache", tmp_path / folder
    )
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("IMEENGINE_HOME", f"file:{folder}?mode=memory")
    ime("dict", "add", "あ", "亜")
    assert "亜" in ime("dict", "list")
