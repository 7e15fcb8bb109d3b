import bz2
import gzip
import lzma

import pytest
from hypothesis import given
from hypothesis import strategies as st

from imeengine import InputError
from imeengine.files.reader import decode_lines, line_batches, read_lines
from imeengine.files.tables import Pair, read_pairs

LINES = ["きょうは晴れ", "", "abc 123", "カタカナと漢字。"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932", "euc_jp", "iso2022_jp"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress, bz2.compress])
def test_every_form_reads_alike(tmp_path, encoding, ending, pack):
    for last in ("", ending):
        (tmp_path / "a").write_bytes(pack((ending.join(LINES) + last).encode(encoding)))
        assert list(read_lines(tmp_path / "a")) == LINES


@pytest.mark.parametrize("encoding", ["utf-8", "cp932", "euc_jp", "iso2022_jp"])
def test_japanese_after_a_megabyte_of_ascii(tmp_path, encoding):
    (tmp_path / "a").write_bytes(b"plain text\n" * 100_000 + "\n".join(LINES).encode(encoding))
    assert list(read_lines(tmp_path / "a"))[100_000:] == LINES


@given(st.sampled_from(ENCODINGS), st.integers(16, 60))
def test_where_chunks_end_makes_no_difference(encoding, size):
    lines = ["some plain text comes first", *LINES * 3]
    data = "\r\n".join(lines).encode(encoding)
    chunks = (data[start : start + size] for start in range(0, len(data), size))
    assert [line for batch in line_batches(chunks, "a", None) for line in batch] == lines


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("あいう\nえお".encode() + b"\xff\n", "a:2: is not valid utf-8"),
        ("café crème\n".encode("latin-1"), "--encoding"),
        (gzip.compress("あ".encode() * 100)[:-9], "cut short"),
        (b"PK\x03\x04" + bytes(20), "spreadsheet"),
        (b"ok\n" + b"x" * 300_000, "a:2: the line is over the limit"),
    ],
    ids=range(5),
)
def test_what_cannot_be_read_is_explained(tmp_path, data, message):
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(InputError, match=message):
        list(read_lines(tmp_path / "a"))


def test_an_ambiguous_file_is_settled_by_the_flag():
    data = "東京".encode("euc_jp")
    assert decode_lines(data, "a", "euc-jp") == ["東京"]
    with pytest.raises(InputError, match="unknown encoding"):
        decode_lines(data, "a", "klingon")


@given(st.binary(max_size=40))
def test_any_bytes_give_lines_or_a_message(data):
    try:
        assert not any("\n" in line for line in decode_lines(data, "a"))
    except InputError as error:
        assert str(error).startswith("a:")


@pytest.mark.parametrize(
    "text",
    [
        "かんじ\t漢字\nあめ、ゆき\t雨,雪\n",
        'かんじ,漢字\nあめ、ゆき,"雨,雪"\n',
        "```\n漢字\tかんじ\n雨,雪\tあめ、ゆき\n```\n",
        "正解\t読み\n漢字\tかんじ\n雨,雪\tあめ、ゆき\n",
        '"かんじ";"漢字";""\n;;\n"あめ、ゆき";"雨,雪";""\n',
        "評価セット\t\t\n\n読み\t正解\t\nかんじ\t漢字\t\n\t\t\nあめ、ゆき\t雨,雪\t\n",
        'My table,\nreading,reference\nかんじ,漢字\nあめ、ゆき,"雨,雪"',
    ],
)
def test_tables_as_spreadsheets_save_them(tmp_path, text):
    (tmp_path / "a").write_text(text, encoding="utf-8")
    assert read_pairs(tmp_path / "a") == [Pair("かんじ", ("漢字",)), Pair("あめ、ゆき", ("雨,雪",))]


def test_a_broken_row_is_named(tmp_path):
    (tmp_path / "a").write_text("かんじ\t漢字\nあめ\nゆき\t雪\n", encoding="utf-8")
    with pytest.raises(InputError, match="a:2"):
        read_pairs(tmp_path / "a")
