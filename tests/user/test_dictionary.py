import plistlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from imeengine import InputError
from imeengine.user.dictionary.importing import read_dictionary
from support import ime, write_lines

PLIST = [{"shortcut": "ぬるぽ", "phrase": "温歩"}]
FILES = {
    "mozc": "# comment\nぬるぽ\t温歩\t名詞\t\n".encode(),
    "msime": "!Microsoft IME Dictionary Tool\r\n\r\nぬるぽ\t温歩\t名詞\r\n".encode("utf-16"),
    "atok": "!!ATOK_TANGO_TEXT_HEADER_1\r\nﾇﾙﾎﾟ\t温歩\t名詞*\r\n".encode("cp932"),
    "kotoeri": '"ぬるぽ","温歩","普通名詞"\r'.encode("cp932"),
    "gboard": "# Gboard Dictionary version:1\nぬるぽ\t温歩\tja-JP\n".encode(),
    "spreadsheet": "単語帳,,\n読み,単語,品詞\nぬるぽ,温歩,\n,,\n".encode("utf-8-sig"),
    "plist": plistlib.dumps(PLIST),
    "binary plist": plistlib.dumps(PLIST, fmt=plistlib.FMT_BINARY),
    "skk": ";; -*- coding: euc-jp -*-\nぬるぽ /温歩;note/\n".encode("euc_jp"),
}


@pytest.mark.parametrize("name", FILES)
def test_import(tmp_path, name):
    (tmp_path / "a").write_bytes(FILES[name])
    words, skipped = read_dictionary(tmp_path / "a")
    assert ([word[:3] for word in words], skipped) == ([("ぬるぽ", "温歩", "名詞")], [])


def test_add_list_remove():
    ime("dict", "add", "ぬるぽ", "温歩")
    ime("dict", "add", "r2でぃー2", "R2-D2号")
    assert ime("convert", given="ぬるぽがすき\nr2でぃー2\n") == "温歩が好き\nR2-D2号\n"
    assert "ぬるぽ\t温歩\t名詞\n" in ime("dict", "list")
    ime("dict", "remove", "ぬるぽ")
    assert "温歩" not in ime("convert", given="ぬるぽ")
    assert "not in your dictionary" in ime.fails("dict", "remove", "ぬるぽ")
    assert "control" in ime.fails("dict", "add", "あ", "\x1b[2J")


def test_parts_of_speech_count(tmp_path):
    rows = [
        "ぬぽる\t奴歩る\tら行五段",
        "ぬぽい\t奴歩い\t形容詞",
        "がっこう\t学校\t抑制単語",
        "ぬ\t奴\t謎",
        "ぬ",
    ]
    done = ime.run("dict", "import", write_lines(tmp_path / "a", rows))
    assert "a:4: unknown part of speech" in done.stderr and "a:5" in done.stderr
    assert ime("convert", given="ぬぽった\nぬぽらない\nぬぽかった\n").split() == [
        "奴歩った",
        "奴歩らない",
        "奴歩かった",
    ]
    assert "学校" not in ime("convert", "--nbest", 5, given="がっこうにいく")


def test_skk_notation(tmp_path):
    lines = [
        "かk /書/[く/描/]/",
        'ゆーあーる /(concat "a\\057b")/(shell-command "x")',
        "abc /略/",
        "#ばん /#1番/",
    ]
    words, skipped = read_dictionary(write_lines(tmp_path / "a", lines))
    assert [word[:3] for word in words] == [
        ("かく", "書く", "動詞カ行五段"),
        ("ゆーあーる", "a/b", "名詞"),
        ("abc", "略", "短縮よみ"),
    ]
    assert len(skipped) == 2


@given(st.sampled_from(list(FILES.values())), st.integers(0, 300), st.binary(max_size=3), st.integers(0, 4))
def test_damaged_files_give_sound_words_or_a_message(tmp_path, data, at, noise, cut):
    at %= len(data)
    (tmp_path / "a").write_bytes(data[:at] + noise + data[at + cut :])
    try:
        assert all(word == word.checked() for word in read_dictionary(tmp_path / "a").words)
    except InputError as error:
        assert str(error)
