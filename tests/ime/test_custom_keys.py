import random

import pytest

from imeengine import InputError, Session
from imeengine.ime.keys.mozc_files import read_keymap, read_romaji
from imeengine.text.romaji import STANDARD, Romaji
from typist import press


def written(tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "table.txt").write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_a_romaji_table_is_used(engine, tmp_path, encoding):
    table = "# like AZIK\r\nkz\tかん\r\nzi\tじ\r\n;\tっ\r\nta\tた\r\n\r\ntt\tっ\tt\r\n#\t♯\r\n"
    session = Session(engine, live=False, romaji=written(tmp_path, table, encoding))
    assert press(session, "kzzi;tatta#") == "かんじったった♯"


def test_a_table_can_keep_kana_pending(engine, tmp_path):
    session = Session(engine, live=False, romaji=written(tmp_path, "t\t\tか\nか@\tが\nZ\tっ\n"))
    assert press(session, "t@Zt<f7>") == "ガッカ"


def test_the_standard_table_reads_back(tmp_path):
    rows = "".join(f"{keys}\t{text}\t{rest}\n" for keys, (text, rest) in STANDARD.rules.items())
    assert read_romaji(written(tmp_path, rows)).rules == STANDARD.rules


def test_no_table_loops_for_ever():
    draw = random.Random(0)

    def keys(least):
        return "".join(draw.choices("abn", k=draw.randint(least, 3)))

    for _ in range(2000):
        table = Romaji({keys(1): (draw.choice(["", "あ"]), keys(0)) for _ in range(5)})
        pieces, pending = table.read(keys(3) + keys(3))
        assert len(pieces + table.flush(pending)) < 10_000


def test_a_key_map_is_laid_over_the_standard_one(engine, tmp_path):
    rows = """status|key|command
        Conversion|Left|SegmentWidthShrink
        Conversion|Shift Right|SegmentFocusRight
        Composition|Ctrl y|ConvertToFullKatakana
        Composition|ASCII|InsertCharacter
        Composition|F7|ReportBug
        Suggestion|Shift Enter|CommitFirstSuggestion
        Precomposition|Ctrl Alt F7|LaunchDictionaryTool"""
    session = Session(engine, keymap=written(tmp_path, rows.replace("|", "\t")))
    assert press(session, "gakkou<f7>") == "学校"
    assert press(session, "<c-y>") == "ガッコウ"
    press(session, "<enter>watashihaikimasu<space><left><s-right>")
    assert (session.view().segments[0], session.view().focus) == ("私", 1)


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_romaji, "a\tあ\nka か", ":2: needs keys"),
        (read_romaji, "あ\ta", ": holds no rules"),
        (read_keymap, "\nComposing\tEnter\tCommit", ":2: 'Composing' is not"),
        (read_keymap, "Composition\tCtrl+a\tCommit", r":1: there is no key 'ctrl\+a'"),
        (read_keymap, "Composition\tEnter\tComit", ":1: 'Comit' is none"),
        (read_keymap, "Composition Enter Commit", ":1: needs a status"),
    ],
)
def test_mistakes_name_the_line(tmp_path, read, text, message):
    with pytest.raises(InputError, match=f"table.txt{message}"):
        read(written(tmp_path, text))


def test_a_long_row_loads(engine, tmp_path):
    text = "じゅげむ" * 30
    session = Session(engine, live=False, romaji=written(tmp_path, f"zj\t{text}\na\tあ\n"))
    assert press(session, "zja") == text + "あ"


def test_every_modifier_loads_and_control_is_ctrl(engine, tmp_path):
    rows = [f"Composition\t{name} y\tCommit" for name in ("Option", "Meta", "Hyper")]
    keymap = written(tmp_path, "\n".join([*rows, "Composition\tControl y\tConvertToFullKatakana"]))
    assert press(Session(engine, keymap=keymap), "kyou<c-y>") == "キョウ"


@pytest.mark.parametrize(
    ("status", "command", "keys", "text", "shown"),
    [
        ("Precomposition DirectInput", "IMEOff", "<f12><f12>a", "a", ""),
        ("Precomposition DirectInput", "IMEOn", "<s-hiragana_katakana><f12>a", "", "ア"),
        ("Composition", "IMEOff", "gakkou<f12>a", "学校a", ""),
        ("Composition", "CancelAndIMEOff", "gakkou<f12>a", "a", ""),
        ("Conversion", "CancelAndIMEOff", "gakkou<enter><henkan><f7><f12>a", "学校a", ""),
        ("Suggestion", "CommitFirstSuggestion", "yoroshikuo<f12>", "よろしくお願いします", ""),
        ("Prediction", "Cancel", "yoroshikuo<tab><f12><f6>", "", "よろしくお"),
        ("Conversion", "PredictAndConvert", "yoroshikuo<space><f12>", "", "よろしくお願いします"),
        ("DirectInput", "Reconvert", "gakkou<enter><zenkaku_hankaku><f12><f7><enter>a", "ガッコウ", "あ"),
        ("Composition", "InsertFullSpace", "inu<f12>neko<enter>", "犬\u3000猫", ""),
        ("Conversion", "InsertHalfSpace", "inu<space><f12>", "犬 ", ""),
        ("Precomposition", "InsertFullSpace", "PC<enter><f12>", "PC\u3000", ""),
        ("Precomposition", "InsertAlternateSpace", "inu<enter><f12>", "犬 ", ""),
        ("Precomposition", "Revert", "tsukue<f7><enter><f12><enter>tsukue", "ツクエ\n", "机"),
        ("Precomposition", "InputModeHalfAlphanumeric", "<f12><f12>neko", "", "neko"),
        ("Conversion", "CommitOnlyFirstSegment", "watashihaikimasu<space><right><f12>", "私は", "行きます"),
    ],
)
def test_commands_do_what_they_do_in_mozc(engine, user, tmp_path, status, command, keys, text, shown):
    rows = "".join(f"{each}\tF12\t{command}\n" for each in status.split())
    session = Session(engine, user, keymap=written(tmp_path, rows))
    assert (press(session, keys), session.text) == (shown, text)
