"""Typing into real GTK, Qt and Chromium windows, through a real ibus-daemon."""

import time

import pytest

from benchmarks.harness.desktop import PROGRAMS, Desktop
from test_ibus_daemon import open_field
from windows import TOOLKITS, Window, need_toolkit

pytestmark = pytest.mark.heavy


@pytest.fixture(scope="module", params=TOOLKITS)
def opened(request):
    need_toolkit(request.param, *PROGRAMS)
    with Desktop() as desktop:
        desktop.environment |= {"GTK_IM_MODULE": "ibus", "QT_IM_MODULE": "ibus", "GTK_A11Y": "none"}
        desktop.environment |= {"GSK_RENDERER": "cairo", "GDK_DEBUG": "gl-disable"}
        if request.param == "gtk4":  # or IBus 1.5.27 reorders fast keys, with any engine
            desktop.environment["IBUS_ENABLE_SYNC_MODE"] = "1"
        (desktop.home / "settings.toml").write_text("learn = false")
        desktop.start_display()
        desktop.start_ibus()
        open_field(desktop).call("FocusOut")
        yield Window(desktop, request.param)


@pytest.fixture
def window(opened):
    return opened.clear()


def test_typing_and_passwords(window):
    window.press("kyouhaiitenki")
    window.expect(preedit="今日はいい天気", line="")
    window.press("<space>", "<Return>", "<BackSpace>")
    window.expect(preedit="", line="今日はいい天")
    window.click("password")
    window.press("himitsu")
    window.expect(password="himitsu", line="今日はいい天")


def test_a_click_commits_once_and_where_it_was_typed(window):
    window.press("gakkou")
    window.expect(preedit="学校")
    window.click("lines")
    if window.toolkit.startswith("qt"):  # up to 6.4 it commits, and has IBus commit too; see docs/desktop.md
        window.press("<ctrl+a>", "<BackSpace>")
    window.press("neko", "<Return>")
    window.expect(line="学校", lines="猫")


def test_shortcuts_do_not_reach_the_application_while_composing(window):
    window.press("inu", "<Return>", "neko", "<ctrl+w>", "<ctrl+r>", "<ctrl+v>", "<Return>")
    window.expect(line="犬猫", preedit="")


@pytest.mark.parametrize("field", ["line", "lines"])
@pytest.mark.parametrize("key", ["<ctrl+BackSpace>", "<Henkan>"])
def test_the_last_commit_is_taken_back_or_left_alone(window, field, key):
    window.click(field)
    window.press("kyouha", "<Return>", "gakkou", "<Return>", key)
    if window.toolkit != "chromium":  # which tells IBus nothing of its text
        window.expect(**{field: "今日は"}, preedit="学校")
        window.press("<Return>")
    window.expect(**{field: "今日は学校"}, preedit="")


@pytest.mark.parametrize("field", ["line", "lines"])
@pytest.mark.parametrize("selecting", ["<shift+Left> <shift+Left>", "<Left> <Left> <shift+End>"])
def test_reconverting_a_selection_loses_nothing(window, field, selecting):
    window.click(field)
    window.press("asitahakaigi", "<Return>", *selecting.split(), "<Henkan>")
    is_backwards = selecting.startswith("<shift")
    is_reported = {"gtk3": field == "lines", "gtk4": field == "lines" and not is_backwards, "chromium": False}
    if not is_reported.get(window.toolkit, True):
        time.sleep(0.3)
        window.expect(**{field: "明日は会議"}, preedit="")
        return
    window.expect(preedit="会議")
    window.press("<Escape>")
    window.expect(**{field: "明日は会議"}, preedit="")
    window.press(*selecting.split(), "<Henkan>", "<F7>", "<Return>")
    window.expect(**{field: "明日はカイギ"}, preedit="")


@pytest.mark.parametrize("selecting", ["<ctrl+shift+Home>", "<ctrl+Home> <ctrl+shift+End>", "<shift+Up>"])
def test_reconverting_several_lines_loses_nothing(window, selecting):
    window.click("lines")
    window.press("hare", "<Return>", "<Return>", "kaigi", "<Return>", *selecting.split(), "<Henkan>")
    time.sleep(0.3)
    window.press(*["<Return>"] * bool(window.state()["preedit"]))
    window.expect(lines="晴れ\n会議", preedit="")
