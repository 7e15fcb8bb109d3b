"""`imeengine protocol` and `imeengine emacs`, over their pipes."""

import json
import subprocess
import threading

import pytest

from imeengine import Engine
from imeengine.frontends.desktop.typist import Typist
from imeengine.frontends.emacs.helper import Helper
from imeengine.frontends.live_settings import Flags
from support import BIN, ime


@pytest.fixture
def ask(home):
    home.mkdir()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([BIN / "imeengine", "protocol"], **pipes) as process:
        assert json.loads(process.stdout.readline()) == {"protocol": "imeengine", "version": 1}

        def ask(line=None, **request):
            process.stdin.write((line or json.dumps(request).encode()) + b"\n")
            process.stdin.flush()
            return json.loads(process.stdout.readline())

        ask.type = lambda keys, **more: [ask(op="key", key=key, **more) for key in keys][-1]
        yield ask
        process.stdin.close()
        assert process.wait(10) == 0


def test_typing_in_two_sessions(ask):
    assert ask.type("kanji", text='"\n常用')["segments"] == ["漢字"]
    assert ask.type("neko", session="other")["segments"] == ["猫"]
    window = ask.type("  ")
    assert (len(window["candidates"]), window["selected"], window["state"]) == (9, 1, "converting")
    second_page = ask(op="page", by=1)
    assert ask(op="select", number=3)["segments"] == second_page["candidates"][2:3]
    assert (
        ask(op="key", keysym=0xFF0D, id=7).items()
        >= {"id": 7, "commit": second_page["candidates"][2]}.items()
    )
    assert ask(op="key", key="c-backspace")["erase"] == len(second_page["candidates"][2])
    assert ask(op="set", mode="off", session="other").items() >= {"commit": "猫", "mode": "off"}.items()
    assert not ask.type("a", session="other")["handled"]
    assert not ask.type("a", session="secret", privacy="password")["handled"]
    ask.type("yoroshikuo", session="third")
    assert "よろしくお願いします" in ask(op="suggest", session="third")["suggestions"]


def test_bad_requests_get_errors_and_change_nothing(ask):
    ask.type("neko")
    for line in (b"{", b"[]", b"\xff", b"[" * 100_000, b'{"op": "' + b"x" * 3_000_000 + b'"}'):
        assert set(ask(line)) == {"id", "error"}
    for request in (
        {},
        {"op": "x"},
        {"op": "key"},
        {"op": "key", "key": 1},
        {"op": "select"},
        {"op": "field", "cursor": 2},
    ):
        assert ask(**request, id="a").keys() == {"id", "error"}
    assert ask(op="commit")["commit"] == "猫"


def test_settings_apply_without_a_restart_unless_they_are_bad(ask, home):
    assert ask.type("neko,")["segments"] == ["猫、"]
    ime("settings", "set", "punctuation", "，．")
    assert ask.type("inu.")["segments"] == ["猫，犬．"]
    (home / "settings.toml").write_text('punctuation = "x"')
    answer = ask.type(",")
    assert "Keeping the old settings" in answer["notice"] and answer["segments"] == ["猫，犬．，"]
    (home / "settings.toml").write_text('plugins = ["date-forms=0"]\nlive = false')
    assert ask.type("a")["segments"] == ["ねこ、いぬ。、あ"]


def test_emacs_gets_an_answer_to_every_line():
    keys = ["110", "101", "34", "92", "109 control"]
    requests = [
        "(0 CreateSession)",
        "nonsense",
        "(1 SendKey 1 99999999)",
        *(f"(2 SendKey 1 {key})" for key in keys),
    ]
    lines = ime("emacs", "--suppress_stderr", given="\n".join([*requests, "(3 SendKey 1 left)"])).splitlines()
    assert len(lines) == len(requests) + 2 and lines[0].startswith("((mozc-emacs-helper . t)")
    assert lines[2].startswith("((error . ") and lines[3].startswith("((error . ")
    assert r'\"\\")' in lines[-2] and "(result . " in lines[-2] and "(consumed . nil)" in lines[-1]


def test_keys_that_come_before_the_model_has_loaded_are_kept():
    may_load = threading.Event()
    flags = Flags(lambda settings: settings, lambda _: may_load.wait() and Engine.load(), False)
    helper = Helper(lambda: Typist(flags))
    assert '(value . "k")' in helper.answer(b"(1 SendKey 1 107)")
    may_load.set()
    helper._typist.result()
    assert '(value . "か")' in helper.answer(b"(2 SendKey 1 97)")
