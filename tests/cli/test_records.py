"""Tables, JSON Lines and subtitles: one value changes, and every other byte stays."""

import csv
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from imeengine import InputError, convert_file
from imeengine.batch.records.cells import row_batches, value_of
from support import ime


@pytest.fixture
def converted(engine, tmp_path):
    def convert(given, encoding="utf-8", name="in", **options):
        (tmp_path / name).write_bytes(given if isinstance(given, bytes) else given.encode(encoding))
        convert.faults = convert_file(engine, tmp_path / name, tmp_path / "out", **options)
        return (tmp_path / "out").read_bytes().decode(encoding, "surrogateescape")

    return convert


TABLE = '一覧\n\n番号,よみ,備考\n007,ねこ,"あ,""い"""\n"008","いぬ\nとり",  かな \n009\n\n010,さかな,x,y'


@pytest.mark.parametrize(
    ("encoding", "mark"),
    [
        ("utf-8", ""),
        ("utf-8", "\ufeff"),
        ("cp932", ""),
        ("euc_jp", ""),
        ("utf-16-le", "\ufeff"),
        ("utf-16-be", "\ufeff"),
    ],
)
@pytest.mark.parametrize(("separator", "ending"), [(",", "\r\n"), ("\t", "\n"), (";", "\r")])
@pytest.mark.parametrize("column", ["よみ", 2])
def test_all_else_survives(converted, encoding, mark, separator, ending, column):
    table = mark + TABLE.replace(",", separator).replace("\n", ending)
    expected = table.replace("ねこ", "猫").replace("いぬ", "犬").replace("とり", "鳥").replace("さかな", "魚")
    assert converted(table, encoding, column=column) == expected


def test_a_new_column_stands_under_its_title(converted):
    assert converted(TABLE, column="よみ", into="漢字").split("\n") == [
        *(
            "一覧",
            "",
            "番号,よみ,備考,漢字",
            '007,ねこ,"あ,""い""",猫',
            '"008","いぬ',
            'とり",  かな ,"犬',
            '鳥"',
        ),
        *("009,,,", "", "010,さかな,x,魚,y"),
    ]
    assert converted("ねこ,1\nいぬ,2\n", column=1, into="x") == "ねこ,1,猫\nいぬ,2,犬\n"
    assert converted("kana\nねこ\n", name="a.tsv", column="KANA", into="x") == "kana\tx\nねこ\t猫\n"
    header, row = converted("kana\nがっこう\n", column=1, into="x", confidence=True).splitlines()
    assert header == "kana,x,x_confidence" and float(row.removeprefix("がっこう,学校,")) > 0.9


def test_no_cell_becomes_a_formula(converted):
    table = "kana,b\n=ねこ,=1+1\n-いぬ,\n@さかな,\n-5,\n"
    assert converted(table, column="kana") == "kana,b\n'=猫,=1+1\n'-犬,\n'@魚,\n-5,\n"
    assert converted("kana\n=A1\n", column="kana", into="+x") == "kana,'+x\n=A1,'=A1\n"


@given(
    st.lists(st.lists(st.text('a",\n\r ', max_size=4), min_size=2, max_size=3), max_size=4), st.integers(1, 3)
)
def test_cells_are_those_that_the_csv_module_wrote(rows, size):
    csv.writer(stream := io.StringIO(newline="")).writerows(rows)
    lines = list(io.StringIO(stream.getvalue(), newline=""))
    batches = [lines[first : first + size] for first in range(0, len(lines), size)]
    found = [row for batch in row_batches(batches, ",") for row in batch]
    assert [list(map(value_of, row.cells)) for row in found] == rows


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        ("a,b\n1,2\n", {"column": "c"}, "no column named 'c'; its first row is: a, b"),
        ("a,b\n1,2\n", {"column": 3}, "no column 3"),
        ("a,a\n1,2\n", {"column": "a"}, "columns 1 and 2"),
        ("a,b\n1,2\n", {"column": "a", "into": "b"}, "already"),
        ('a,b\n1,2\n3,"ねこ\n4,5\n', {"column": "b"}, "in:3: a quote"),
        ('{"a": "ねこ"}\n{"a": 1}', {"field": "a"}, "in:2: the field 'a' is not a string"),
        ('{"a": "ねこ"}\n\n{"b": 1}', {"field": "a"}, "in:3: has no field 'a'"),
        ('{"a": "ねこ"', {"field": "a"}, "in:1: is not a JSON object"),
        ("ねこ", {"into": "a"}, "--into"),
    ],
)
def test_faults_are_named_and_write_nothing(converted, tmp_path, given, options, message):
    with pytest.raises(InputError, match=message):
        converted(given, **options)
    assert not (tmp_path / "out").exists()


def test_a_character_that_the_encoding_lacks_is_a_fault_of_its_line(tmp_path):
    ime("dict", "add", "ぽげら", "𠮷😀")
    (table := tmp_path / "a.csv").write_bytes("よみ\r\nねこ\r\nぽげら\r\nいぬ\r\n".encode("cp932"))
    arguments = "convert", table, "--column", "よみ", "-o", tmp_path / "b.csv"
    assert "a.csv:3: cp932 has no" in ime.fails(*arguments) and not (tmp_path / "b.csv").exists()
    assert "a.csv:3" in ime.fails(*arguments, "--keep-going", "--jobs", "2")
    assert (tmp_path / "b.csv").read_bytes().decode("cp932") == "よみ\r\n猫\r\nぽげら\r\n犬\r\n"


def test_json_keeps_its_numbers_spaces_and_escapes(converted):
    given = '{"n":1.10,"a":"ねこ" ,"b":{"a":"いぬ"}}\r\n\n{"a": "\\u3068\\u308a", "b": {"a": null}}'
    assert converted(given, field="a") == given.replace("ねこ", "猫").replace("\\u3068\\u308a", "\\u9ce5")
    first, _, last = converted(given, field="b.a", into="c").splitlines()
    assert first == '{"n":1.10,"a":"ねこ" ,"b":{"a":"いぬ","c":"犬"}}'
    assert json.loads(last)["b"] == {"a": None, "c": None}


@pytest.mark.parametrize(
    "given",
    [
        "\ufeff1\r\n00:00:01,000 --> 00:00:02,500\r\n"
        '{\\an8}<font face="さかな">ねこ</font>が\r\n<i>はしる</i>\r\n\r\n',
        "WEBVTT さかな\n\nNOTE さかな\n\nさかな\n00:01.000 --> 00:02.000 line:0\n<v さかな>ねこが&amp;ねこ",
        "[Script Info]\nTitle: さかな\n[Events]\n"
        "Dialogue: 0,0:00:01.00,0:00:02.00,さかな,,0,0,0,,ねこが\\N{\\i1}はしる\n",
    ],
)
def test_subtitles_keep_their_numbers_times_and_tags(converted, given):
    assert converted(given) == given.replace("ねこ", "猫").replace("はしる", "走る")


def test_bad_lines_can_be_passed_through(converted):
    bad = "いぬ".encode() + b"\xff"
    assert converted("ねこ\n".encode() + bad + "\nとり\n".encode(), keep_going=True) == "猫\nいぬ\udcff\n鳥\n"
    assert len(converted.faults) == 1 and "in:2" in converted.faults[0]
    given = '{"a": "ねこ"}\nnonsense\n{"a": "とり"}\n'
    done = ime.run("convert", "--field", "a", "--keep-going", given=given)
    assert (done.returncode, done.stdout) == (1, '{"a": "猫"}\nnonsense\n{"a": "鳥"}\n')
    assert "standard input:2" in done.stderr
    long = converted("あ" * 200_001 + "\nねこ", keep_going=True, format="jsonl").splitlines()
    assert "limit" in json.loads(long[0])["error"] and json.loads(long[1])["text"] == "猫"


def test_a_running_context_is_the_same_for_any_number_of_jobs(converted):
    given = "むしばで\nはが\nいたい\nあきのきの\nはが\nおちる\nかんじ\n" * 200
    one = converted(given, running_context=True, jobs=1)
    assert one == converted(given, running_context=True, jobs=2) != converted(given)
    assert one == ime("convert", "--running-context", "--jobs", 2, given=given)


def test_jsonl_has_offsets_confidences_and_scores(converted):
    line = "ｶﾞｯｺｳに か\u3099いこくの ねこ"
    result = json.loads(converted(line, format="jsonl", confidence=True, scores=True, nbest=2))
    first = result["candidates"][0]
    assert [line[word["start"] : word["end"]] for word in first["words"]][:4] == [
        "ｶﾞｯｺｳ",
        "に",
        " ",
        "か\u3099いこく",
    ]
    assert 0 < result["confidence"] <= min(word["confidence"] for word in first["words"])
    assert sum(first["scores"].values()) == pytest.approx(first["score"], abs=1e-2)
    assert first["words"][0]["scores"].keys() == first["scores"].keys()


def test_spoken_input_gets_one_hint():
    spoken = "ワタシワトーキョーエイキマス\nキョーワホンオヨンダ\n"
    assert ime.run("convert", given=spoken).stderr.count("--spoken") == 1
    assert not ime.run("convert", "--spoken", given=spoken).stderr
    assert not ime.run(
        "convert", given="コーヒートケーキ\nわたしはすーぱーでおかしとわいんがかいたい\n"
    ).stderr
