"""Dictionaries that would be imported as something else than they are. The words are made up."""

import bz2
import io
import stat
import tarfile

import pytest

from imeengine.user.dictionary.importing import read_dictionary
from support import ime, write_lines

SYSTEM_ROWS = "ぽげだ\t0000\t0000\t8000\t歩下田\nぬるぽ\t1851\t1851\t7000\t鵺簿\n".encode()


def as_tar(data):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:bz2") as archive:
        member = tarfile.TarInfo("names/names.txt")
        member.size = len(data)
        archive.addfile(member, io.BytesIO(data))
    return packed.getvalue()


@pytest.mark.parametrize("pack", [bytes, bz2.compress, as_tar])
def test_mozcs_system_format(tmp_path, pack):
    (tmp_path / "ut").write_bytes(pack(SYSTEM_ROWS))
    assert ime("dict", "import", tmp_path / "ut").startswith("imported 2 words")
    assert ime("convert", given="ぽげださんにあう") == "歩下田さんに会う\n"


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("{},100{number}", "would be digits"),
        ("{}\t0000\t名詞\t語{number}", "would be digits"),
        ("{} /8000/", "would be digits"),
        ("{}\t名詞\t名詞", "the same one, 名詞"),
    ],
)
def test_an_import_that_reads_the_wrong_column_stops(tmp_path, row, message):
    rows = [
        row.format(reading, number=number) for number, reading in enumerate(["ぽげ", "ぬる", "がぺ", "ぞり"])
    ]
    path = write_lines(tmp_path / "words.txt", rows)
    assert message in ime.fails("dict", "import", path)
    assert ime("dict", "list") == ""
    assert ime("dict", "import", path, "--as-is").startswith("imported 4 words")


@pytest.mark.parametrize("header", [["!!ATOK_TANGO_TEXT_HEADER_1"], []])
def test_atoks_numbers(tmp_path, header):
    wanted = {
        42: "終助詞",
        43: "動詞ワ行五段",
        45: "動詞ラ変",
        68: "形容詞",
        69: "形容詞",
        70: "顔文字",
        12: "名詞形動",
    }
    rows = [f"ぽよう\tポヨう\t{number}" for number in (*wanted, 44, 50)]
    words, skipped = read_dictionary(write_lines(tmp_path / "atok.txt", header + rows))
    assert [word.part_of_speech for word in words] == list(wanted.values())
    assert len(skipped) == 2 and "ATOK's 50" in skipped[1]


def test_other_imes_labels(tmp_path):
    wanted = {
        "形容詞エ": "形容詞",
        "ラ変動詞": "動詞ラ変",
        "駅": "地名",
        "か行": "動詞カ行五段",
        "副詞ﾄ": "副詞",
    }
    wanted |= {"丁寧２接頭語": "接頭語", "後置助数詞＋": "助数詞", "慣用句": "独立語"}
    words, _ = read_dictionary(write_lines(tmp_path / "a.txt", [f"ぽよ\tポヨ\t{label}" for label in wanted]))
    assert [word.part_of_speech for word in words] == list(wanted.values())


def test_imported_names_win_before_a_title_and_displace_no_everyday_word(tmp_path):
    everyday = "あかとみどりのはた\nにわしにたのむ\nひかりがさしこむ\nたなかがきました\nみどりのさんかく\n"
    before = ime("convert", given=everyday)
    rows = ["みどり\t翠\t名", "にわ\t丹羽\t姓", "ひかり\t陽花里\t名", "たなか\t多仲\t姓"]
    ime("dict", "import", write_lines(tmp_path / "names.txt", rows))
    assert ime("convert", given=everyday) == before
    titled = ime("convert", given="みどりさん\nにわさまにあう\nきのうひかりさんがきた\nたなか\n").split()
    assert [row.split()[1] in text for row, text in zip(rows, titled, strict=True)] == [True] * 4


def test_a_name_that_is_added_by_itself_needs_no_title():
    ime("dict", "add", "さいとう", "犀塔", "--pos", "姓")
    ime("dict", "add", "みどり", "翠", "--pos", "名")
    assert ime("convert", given="さいとうがきた\nあかとみどりのはた") == "犀塔が来た\n赤と緑の旗\n"


def test_an_export_is_its_owners_alone(tmp_path):
    ime("dict", "add", "ぬるぽ", "鵺簿")
    for path in (tmp_path / "new.txt", write_lines(tmp_path / "old.txt", [])):
        ime("dict", "export", "-o", path)
        assert stat.S_IMODE(path.stat().st_mode) == 0o600
