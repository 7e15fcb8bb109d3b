"""Dictionaries as other IMEs and spreadsheets write them. The files in cases/ are made up."""

import plistlib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from imeengine import InputError, Session, UserData
from imeengine.lexicon.parts_of_speech import HIDDEN, LABELS
from imeengine.user.dictionary.dictionary import UserWord
from imeengine.user.dictionary.exporting import write_dictionary
from imeengine.user.dictionary.importing import read_dictionary
from support import ime, write_lines
from typist import press

CASES = Path(__file__).with_name("cases")
GAPETAN, ZORIGAWA = "がぺたん|画平丹|名詞", "ぞりがわ|橇川|名詞"
# File → its words, and a part of the message for each skipped row.
EXPECTED = {
    "gboard-v2.txt": (["ぬぽる|奴歩る|動詞ラ行五段", "かんじ|感じ|抑制単語", "あ|架空市一丁目|短縮よみ"], []),
    "gboard.zip": ([GAPETAN], []),
    "gboard-locales.txt": ([GAPETAN, "brbx|back in a bit|名詞", ZORIGAWA], []),
    "mozc-quotes.txt": (
        [
            *('いんよう|"引用"|名詞', 'かお|"(^_^)"|顔文字', 'だぶる|""|記号', "ぜんかく|\u3000|記号"),
            *("じさげ|\u3000拝啓|名詞", "ねこがお| (=^.^=) |顔文字"),
        ],
        [],
    ),
    "mozc-first-row-header.txt": (["かな|漢字|名詞", GAPETAN], []),
    "mozc-first-row-bang.txt": (["!|❗|記号", "!?|⁉|記号", GAPETAN], []),
    "mozc-first-row-semicolon.txt": ([";かお|(^_^)|顔文字", GAPETAN], []),
    "mozc-symbol-readings.txt": (
        [GAPETAN, "//|∥|記号", "```|```python|短縮よみ"],
        [":2: the row begins with #"],
    ),
    "dict-word-first-latin.csv": (["ぞりくらうど|ZoriCloud|名詞", "がぺたん|GapeTan|名詞", ZORIGAWA], []),
    "dict-header-order.csv": ([GAPETAN], []),
    "dict-comment-third.csv": ([GAPETAN + "|作った語", ZORIGAWA], []),
    "dict-kanji-reading.txt": (["ぬぽ圧縮|nupo compression|名詞", GAPETAN], []),
    "atok-numbered.txt": (["ぬぽ|奴歩|動詞ラ行五段"], []),
    "pos-names.txt": (
        [
            *(
                "がぺたん|画平丹|名詞",
                "ぞりがわ|橇川|独立語",
                "ぬぽい|奴歩い|形容詞",
                "ぽん|歩ん|接尾人名",
            ),
            *("ぺけ|平家|名詞", "ぞぺ|橇平|名詞サ変", "ぞぽ|橇歩|名詞"),
        ],
        [],
    ),
    "skk-escapes.skk": (
        [
            "すらっしゅ|a/b|名詞",
            "かお|(^_^;)|名詞",
            "かお|(o o)|名詞",
            "じゅうろく|a/|名詞",
            "ごめん|(m _ m)|名詞",
        ],
        [":3: the word holds a line break", ":4: the word holds a tab"],
    ),
    "skk-coding-euc-japan.skk": ([GAPETAN], []),
    "skk-abbrev.skk": (["zoricat|🐈|短縮よみ", "gape|ガペ|短縮よみ"], []),
    "multiline.plist": ([GAPETAN], [":1: the word holds a line break"]),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_row_is_imported_or_named(name):
    (words, skipped), (wanted, reasons) = read_dictionary(CASES / name), EXPECTED[name]
    assert ["|".join(word[:4]).removesuffix("|") for word in words] == wanted
    assert len(skipped) == len(reasons) and all(map(str.__contains__, skipped, reasons))


@pytest.mark.parametrize(
    ("header", "third", "expected"),
    [
        ("読み,単語", "姓", ("姓", "同僚")),
        ("読み,単語,種類", "姓", ("姓", "同僚")),
        ("読み,単語,部署,席", "営業", ("名詞", "")),
        ("読み,単語,備考,席", "姓", ("名詞", "姓")),
    ],
)
def test_columns_that_a_header_does_not_explain(tmp_path, header, third, expected):
    words, skipped = read_dictionary(write_lines(tmp_path / "a.csv", [header, f"がぺ,画平,{third},同僚"]))
    assert [word[2:4] for word in words] == [expected] and not skipped


def test_an_unsupported_format_is_named():
    with pytest.raises(InputError, match=r"msime.dctx: MS-IME's .dctx format is not supported"):
        read_dictionary(CASES / "msime.dctx")


def test_a_property_list_on_one_line(tmp_path):
    entries = [{"shortcut": f"あ{number}", "phrase": "亜"} for number in range(5000)]
    (tmp_path / "a").write_bytes(plistlib.dumps(entries).replace(b"\n", b"").replace(b"\t", b""))
    assert len(read_dictionary(tmp_path / "a").words) == 5000


@pytest.mark.parametrize(
    ("name", "keys", "text"),
    [("latin-reading.txt", "mail", "me@example.org"), ("skk-abbrev.skk", "zoricat", "🐈")],
)
def test_latin_readings_are_offered(engine, name, keys, text):
    ime("dict", "import", CASES / name)
    press(session := Session(engine, UserData()), keys + "<space><space>")
    assert text in [choice.text for choice in session.view().candidates[:9]]
    assert ime("convert", given=f"{keys}をみる") == f"{keys}を見る\n"


def test_bulk_words_fill_gaps_and_push_nothing_aside(tmp_path):
    sentences = "やまかっこのなかにかく\nきょうはあめです\n"
    before = ime("convert", given=sentences)
    ime("dict", "import", CASES / "skk-bulk-outranks.skk")
    rows = ["きょうは\t狂破\t名詞", "がぺたん\t画平丹\t名詞", *(f"ぞ{n}\t語{n}\t名詞" for n in range(10_000))]
    assert "--own" in ime.run("dict", "import", write_lines(tmp_path / "a", rows)).stderr
    assert ime("convert", given=sentences + "がぺたん\n") == before + "画平丹\n"
    ime("dict", "import", "--own", tmp_path / "a")
    assert ime("convert", given="きょうは") == "狂破\n"


def test_exports_are_in_the_other_imes_terms(tmp_path):
    ime("dict", "import", CASES / "export-source.txt", CASES / "formula.txt")
    ime("dict", "add", "いんよう", '"引用"')
    ime("dict", "export", "--format", "msime", "-o", tmp_path / "a")
    labels = {line.split("\t")[2] for line in (tmp_path / "a").read_text("utf-16").splitlines()[1:]}
    assert labels == {"ら行五段", "地名その他", "さ変名詞", "社名", "抑制単語", "名詞"}
    done = ime.run("dict", "export", "--format", "plist")
    assert "漢痔" not in done.stdout and "橇社" in done.stdout and "left out 1" in done.stderr
    assert {'いんよう\t"引用"\t名詞\t', "いこーる\t=1+1\t名詞\t"} <= set(ime("dict", "export").split("\n"))


def test_a_list_can_be_imported(tmp_path):
    ime("dict", "import", CASES / "backslash.txt")
    listed = write_lines(tmp_path / "a", ime("dict", "list").splitlines())
    assert read_dictionary(listed).words == [UserWord("ばんざい", "\\(^o^)/", "顔文字")]


def texts(*pieces):
    return st.lists(st.sampled_from([*pieces, *'a1#!;<"/, \\`[', "\u3000"]), min_size=1, max_size=4).map(
        "".join
    )


WORDS = st.builds(
    UserWord,
    texts("あ", "かな", "<plist>", ";;").filter(str.strip),
    texts("亜", "漢字", "&"),
    st.sampled_from(LABELS),
    st.just("") | texts("[bulk]", "[記号]", "[]"),
    st.integers(0, 1),
).map(UserWord.checked)


@given(st.lists(WORDS, min_size=1, max_size=3))
@pytest.mark.parametrize("form", ["mozc", "msime", "plist"])
def test_export_and_import_lose_nothing(tmp_path, form, words):
    (tmp_path / "a").write_bytes(write_dictionary(words, form))
    if form == "plist":
        words = [UserWord(*word[:2]) for word in words if word.part_of_speech != HIDDEN]
    assert read_dictionary(tmp_path / "a") == (words, [])
