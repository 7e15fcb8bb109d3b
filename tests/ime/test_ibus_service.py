"""What the IBus front end does with each event."""

import sqlite3
from contextlib import closing

import pytest

from fields import LocalField
from imeengine.frontends.desktop import keysyms
from imeengine.frontends.ibus import wire
from imeengine.ime.keys.input_modes import InputMode
from imeengine.user.user_data import store_of


@pytest.fixture
def field(engine, user):
    return LocalField(engine, user)


def stored(user):
    with closing(sqlite3.connect(store_of(user).path)) as database, database:
        return [line for line in database.iterdump() if line.startswith("INSERT")]


@pytest.mark.parametrize(
    ("keysym", "state", "name"),
    [
        (ord("a"), 16, "a"),  # Num Lock
        (ord("A"), keysyms.SHIFT, "A"),
        (ord("A"), keysyms.CAPS_LOCK, "a"),
        (ord("Z"), keysyms.CONTROL | keysyms.SHIFT, "c-s-z"),
        (ord("a"), 8, ""),
        (ord("a"), 1 << 26, ""),
        (0xFE20, keysyms.SHIFT, "s-tab"),
        (0xFFB7, 16, "kp-7"),
        (0xFF8D, 0, "enter"),
        (0xFFC4, 0, "f7"),
        (0x4B6, 0, "ｶ"),
        (0x100304B, 0, "か"),
        (0xFFFFFFFF, 0, ""),
    ],
)
def test_key_names(keysym, state, name):
    assert keysyms.key_name(keysym, state) == name


def test_shortcuts_and_idle_editing_keys_pass(field):
    idle = "enter backspace left up tab escape delete home c-a c-c c-v c-z c-r c-w a-f f5 s-f5 f7"
    field.type(" ".join(f"<{key}>" for key in idle.split()))
    assert (field.passed, field.footer) == (idle.split(), "")
    field.passed.clear()
    field.type("neko <c-c> <c-w> <c-s-r> <a-tab> <up> <s-backspace>")
    assert (field.passed, field.method.preedit().reading) == (["a-tab"], "ね")
    assert field.call("ProcessKeyEvent", "uuu", 0x6C3, 0, keysyms.CONTROL)  # Ctrl-W on a Russian layout
    assert not field.call("ProcessKeyEvent", "uuu", ord("a"), 0, keysyms.RELEASE)


def test_a_letter_of_another_layout_comes_after_what_was_typed(field):
    field.type("gakkou")
    assert not field.call("ProcessKeyEvent", "uuu", 0x6C1, 0, 0)
    assert (field.text, field.preedit) == ("学校", "")


def test_the_focused_phrase_is_marked(field):
    field.type("watashihagakkouniikimasu <space> <right>")
    text, cursor, is_shown, mode = field.signals["UpdatePreeditText"]
    marks = {attribute[1][2]: attribute[1][4:] for attribute in text[1][3][1][2]}
    assert (marks[wire.BACKGROUND], cursor, is_shown, mode) == ((2, 5), 2, True, 1)
    colours = {attribute[1][2]: attribute[1][3] for attribute in text[1][3][1][2]}
    assert colours[wire.BACKGROUND] == 0xC8C8F0  # libibus logs the preedit for any other


def test_the_window_has_notes_pages_and_clicks(field):
    field.type("kyou <space> <space>")
    assert any(row.endswith("\u3000date") for row in field.page[0])
    field.call("PageDown")
    field.call("CursorDown")
    assert field.footer.startswith("11/")
    field.call("PageUp")
    field.call("PageUp")
    last_page = field.page[0]
    field.call("CandidateClicked", "uuu", len(last_page) - 1, 1, 0)
    assert (field.preedit, field.page[0], field.footer) == (last_page[-1].split("\u3000")[0], [], "")


def test_the_panel_shows_and_sets_the_mode(field):
    def symbol():
        return wire.string_of([item for item in items if item[2] == "InputMode"][-1][-1])

    def watch(name, arguments):
        items.extend([arguments[0][1]] if name == "UpdateProperty" else [])
        receive(name, arguments)

    items, receive, field.receive = [], field.receive, watch
    field.call("PropertyActivate", "su", "InputMode.Katakana", 1)
    field.call("PropertyActivate", "su", "InputMode.Hiragana", 0)
    assert (symbol(), field.method.mode) == ("ア", InputMode.KATAKANA)
    field.type("neko <zenkaku_hankaku> a")
    assert (symbol(), field.text, field.passed) == ("A", "ネコa", ["a"])


def test_the_applications_text_is_the_context(field):
    field.document.before = "常用"
    field.type("kanji")
    assert field.preedit == "漢字"


def test_a_preedit_that_is_reported_as_text_is_no_context(field):
    field.type("i <f6> i")
    for text in ("い", "いい"):
        field.call("SetSurroundingText", "vuu", wire.text(text), len(text), len(text))
        assert field.method.before == "い"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-32-le"])
def test_positions_in_any_unit(field, encoding):
    text = "😀 学校"
    end = len(text.encode(encoding)) // len("a".encode(encoding))
    field.call("SetSurroundingText", "vuu", wire.text(text), end, end)
    assert field.method.before == text


@pytest.mark.parametrize(("cursor", "length"), [(2, -2), (4, 2)])
@pytest.mark.parametrize(("keys", "result"), [("<f7> <enter>", "ガッコウ"), ("<escape>", "学校")])
def test_a_selection_is_reconverted(field, cursor, length, keys, result):
    text = "私は学校に行く"
    field.document.before, field.document.after = text[:cursor], text[cursor:]
    field.select(length)
    field.type(f"<henkan> {keys}")
    assert field.text == f"私は{result}に行く"


@pytest.mark.parametrize("key", ["henkan", "c-backspace"])
@pytest.mark.parametrize("length", [-2, 2, 8])
def test_nothing_is_erased_beside_a_selection_that_is_not_reported(field, key, length):
    field.document.after, field.reports_selection = "です", False
    field.type("ame. <enter> ashitahakaigi <enter>")
    field.select(length)
    field.type(f"<{key}>")
    assert (field.text, field.preedit) == ("雨。明日は会議です", "")


def test_ctrl_z_and_ctrl_r_are_always_the_applications(field):
    field.type("gakkou <enter> <c-z> neko <enter> <c-r>")
    assert (field.passed, field.preedit) == (["c-z", "c-r"], "")


def test_where_a_commit_cannot_be_taken_back_the_key_does_no_harm(engine):
    field = LocalField(engine, gives_text=False)
    field.type("gakkou <enter> <c-backspace>")
    assert "does not let" in field.footer
    field.type("<henkan> <c-backspace>")
    assert (field.passed, field.preedit, field.text) == (["c-backspace"], "", "学校")


@pytest.mark.parametrize("event", ["FocusOut", "Reset", "Disable"])
def test_an_interruption_commits_nothing_itself_but_learns(field, event):
    field.type("tsukue <f7>")
    field.signals.clear()
    field.call(event)
    assert not {"CommitText", "UpdatePreeditText"} & set(field.signals)
    field.type("tsukue")
    assert field.preedit == "ツクエ"


@pytest.mark.parametrize("purpose", [8, 9])
def test_passwords_pass(field, user, purpose):
    field.call("ContentType", "uu", purpose, 0)
    field.type("himitsu <space> <enter>")
    assert (field.text, stored(user)) == ("himitsu \n", [])


@pytest.mark.parametrize("hint", [1 << 11, 1 << 12])
def test_private_fields_convert_and_leave_no_trace(field, user, hint):
    field.call("ContentType", "uu", 0, hint)
    field.type("himitsu <f7> <enter> naisho <f7>")
    field.call("FocusOut")
    assert (field.text, stored(user)) == ("ヒミツ", [])


@pytest.mark.parametrize("purpose", [2, 3, 4, 10])
def test_terminals_and_fields_for_numbers_teach_only_japanese(field, user, purpose):
    field.call("ContentType", "uu", purpose, 0)
    field.type("Swordfish <enter> <enter> 735 <enter> <enter> opensesame <f10> <enter> <enter>")
    field.type("tsukue <f7> <enter>")
    rows = "".join(stored(user))
    assert "ツクエ" in rows and not any(text in rows for text in ("Swordfish", "'735", "sesame"))


@pytest.mark.parametrize("ending", ["<enter>", "ni <space> <enter>", "<tab> <enter>", "<tab> <home> <enter>"])
def test_what_was_private_while_typed_stays_so(field, user, ending):
    field.call("ContentType", "uu", 0, 1 << 11)
    field.type("watashinohimitsunohanashi")
    field.call("ContentType", "uu", 0, 0)
    field.type(ending)
    assert "秘密" in field.text and stored(user) == []


def test_nothing_typed_reaches_the_log(field, caplog, monkeypatch):
    field.type("himitsu")
    monkeypatch.setattr(field.method, "press", lambda key: {}[field.preedit])
    field.type("a")
    assert "KeyError" in caplog.text and "秘密" not in caplog.text


def test_a_fault_of_our_own_loses_no_text(field, caplog, monkeypatch):
    field.type("gakkou")
    with monkeypatch.context() as patch:
        patch.setattr(field.method, "press", lambda key: 1 / 0)
        field.type("x")
    field.type("ni")
    assert (field.text, field.preedit) == ("学校x", "に")
    assert "ZeroDivisionError" in caplog.text
