"""Typing into real GTK and Qt windows, through a real Fcitx 5."""

import os
import signal
import time

import pytest

from benchmarks.harness.desktop import Desktop, wait_for
from benchmarks.harness.text_field import key_event
from imeengine import UserData
from imeengine.frontends.desktop import keysyms
from imeengine.user.learning.learning import Learning
from imeengine.user.user_data import store_of
from replaying import PICKS_ON_A_LATER_LINE, replay, replayable
from support import BIN, ime
from windows import Window, need_toolkit

# The terminal's own keys; Fcitx's; and those that xdotool cannot press on a US layout without remapping it.
_LACKING = ("<c-z>", "<c-r>", "<zenkaku", "<hangul", "<kp-", "゛", "<s-hiragana", "<c-f7>")


@pytest.fixture(scope="module", params=["gtk3", "qt5"])
def opened(request):
    need_toolkit(request.param, "fcitx5", "dbus-daemon", "pkg-config")
    with Desktop() as desktop:
        desktop.environment |= {"GTK_IM_MODULE": "fcitx", "QT_IM_MODULE": "fcitx"}
        desktop.start_display()
        desktop.start_fcitx()
        yield Window(desktop, request.param)


@pytest.fixture
def window(opened):
    opened.clear()
    with UserData(opened.desktop.home) as user:
        Learning(store_of(user)).erase()
    return opened


def for_xdotool(key):
    keysym, _, state = key_event(key)
    modifiers = "ctrl+" * bool(state & keysyms.CONTROL) + "shift+" * key.startswith(("s-", "c-s-"))
    return f"{modifiers}{keysym:#x}"


@pytest.mark.heavy
@pytest.mark.parametrize("name", replayable(*_LACKING, PICKS_ON_A_LATER_LINE))
def test_scenario(engine, window, name, tmp_path):
    window.click("lines")
    pressed = []
    try:
        for keys, preedit, text in replay(engine, name, tmp_path):
            pressed += keys
            for key in keys:
                window.xdotool("key", for_xdotool(key))
            window.expect(preedit=preedit, lines=text)
    finally:
        window.press(*["<F4>"] * (pressed.count("f4") % 2), "<Hiragana_Katakana>")


@pytest.mark.heavy
def test_context_undo_reconversion_and_passwords(window):
    window.press("jouyou", "<Return>", "kanji")
    window.expect(preedit="漢字")
    window.press("<Return>", "<ctrl+BackSpace>")
    window.expect(line="常用", preedit="漢字")
    window.press("<Escape>", "<Escape>")
    window.click("lines")
    window.press("asitahakaigi", "<Return>", "<shift+Left>", "<shift+Left>", "<Henkan>", "<F7>", "<Return>")
    window.expect(lines="明日はカイギ", preedit="")
    window.click("password")
    window.press("<ctrl+a>", "himitsu")
    window.expect(password="himitsu")


@pytest.mark.heavy
def test_a_click_commits_once(window):
    window.press("gakkou")
    window.expect(preedit="学校")
    window.click("lines")
    window.press("neko", "<Return>")
    window.expect(line="学校", lines="猫")


@pytest.mark.heavy
@pytest.mark.parametrize("fate", [signal.SIGKILL, signal.SIGSTOP])
def test_a_dead_or_stuck_helper_costs_no_text_and_is_restarted(window, fate):
    window.press("gakkou")
    window.expect(preedit="学校")
    helper = window.desktop.engine_process()
    os.kill(helper.pid, fate)
    time.sleep(0.2)
    window.press("1")
    wait_for(lambda: window.state()["line"].startswith("学校"), 5)
    wait_for(lambda: window.press("<Escape>", "a") or time.sleep(0.3) or window.state()["preedit"])
    assert window.desktop.engine_process().pid != helper.pid


def test_a_missing_package_is_named_and_uninstalling_twice_is_harmless(tmp_path):
    environment = {"PATH": str(BIN), "XDG_DATA_HOME": str(tmp_path), "CXX": ""}
    assert "apt install fcitx5 g++ pkg-config libfcitx5core-dev" in ime.fails(
        "fcitx", "--install", env=environment
    )
    assert "nothing was changed" in ime("fcitx", "--uninstall", env=environment)


@pytest.mark.heavy
def test_uninstalling_removes_what_installing_wrote(tmp_path):
    need_toolkit("gtk3", "fcitx5", "pkg-config")
    environment = {"XDG_DATA_HOME": str(tmp_path / "私の data")}
    ime("fcitx", "--install", env=environment)
    assert sum(path.is_file() for path in tmp_path.rglob("*")) == 4
    ime("fcitx", "--uninstall", env=environment)
    assert not any(path.is_file() for path in tmp_path.rglob("*"))
