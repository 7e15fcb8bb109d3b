"""Typing through a real ibus-daemon. Without its packages these are skipped, except in CI."""

import os
import random
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from jeepney.io.blocking import open_dbus_connection

from benchmarks.harness.desktop import Desktop, missing, wait_for
from benchmarks.harness.text_field import BusField
from imeengine import Session, UserData
from imeengine.frontends.ibus import wire
from imeengine.ime.keys.keymap import NAMED_KEYS
from support import ime, write_lines
from typist import press

DIFFERENT_ON_A_DESKTOP = ("f4", "f5", "s-f5", "zenkaku_hankaku", "c-z", "c-r", "c-backspace", "henkan")


def need(absent):
    if absent:
        stop = pytest.fail if os.environ.get("IMEENGINE_TEST_DESKTOP") else pytest.skip
        stop(f"IBus was not tested, for lack of {', '.join(absent)}; .ci/run lists the packages")


@pytest.fixture
def desktop():
    need(missing())
    with Desktop() as desktop:
        yield desktop


def open_field(desktop, **options):
    field = BusField(desktop.enter_context(open_dbus_connection(desktop.address)), **options)
    field.call("FocusIn")
    field.choose_engine()
    return field


def type_into(field, keys):
    for key in keys.split():
        for single in [key[1:-1]] if key[0] == "<" else key:
            field.press(single)


def test_random_keys_and_changes_of_focus_lose_and_double_nothing(desktop, engine):
    """A session stands beside the engine. It takes each key, and must come to the same text."""
    (desktop.home / "settings.toml").write_text("learn = false")
    desktop.start_ibus()
    connection = desktop.enter_context(open_dbus_connection(desktop.address))
    fields = [BusField(connection) for _ in range(3)]
    field, draw = fields[0], random.Random(0)
    field.call("FocusIn")
    field.choose_engine()
    named = sorted(NAMED_KEYS - {*DIFFERENT_ON_A_DESKTOP, "c-f7"})  # the session has no dictionary to add to
    keys = [*named, *"aiueoaiueokstnhmrA1." * 6, *["space", "enter", "backspace"] * 6]

    def beside(field):
        session = Session(engine)
        session.paste("\0" + field.text)
        for _ in field.document.after:
            session.press("left")
        return session

    session, pressed = beside(field), []
    for _ in range(10_000):
        if draw.random() < 0.03:
            wanted = [each.document.before + each.preedit + each.document.after for each in fields]
            if draw.random() < 0.3:
                field.call("Reset")
            else:
                field.call("FocusOut")
                (field := draw.choice(fields)).call("FocusIn")
            field.press("hiragana_katakana")
            for each in fields:
                each.call("SetCursorLocation", "iiii", 0, 0, 0, 0)  # any call collects the signals
            assert [each.text + each.preedit for each in fields] == wanted
            session = beside(field)
        pressed.append(key := draw.choice(keys))
        field.press(key)
        session.press(key)
        view = session.view()
        assert (field.document.before, field.preedit) == (view.before, "".join(view.segments)), " ".join(
            pressed[-20:]
        )
    assert all(len(each.text) > 200 for each in fields)
    assert "Traceback" not in (desktop.home / "log").read_text()


def test_switching_engines_keeps_the_mode_and_the_memory(desktop):
    desktop.start_ibus()
    field, sizes = open_field(desktop), []
    field.press("zenkaku_hankaku")
    for _ in range(30):
        field.choose_engine("xkb:us::eng")
        field.choose_engine()
        field.press("a")
        sizes.append(desktop.engine_process().memory_info().rss)
    assert field.text == "a" * 30
    assert sizes[-1] - sizes[0] < 2e6


def test_the_store_is_shared_while_all_run(desktop, engine):
    desktop.start_ibus()
    field = open_field(desktop)
    type_into(field, "tsukue <f7> <enter> <enter>")
    desktop.run("imeengine", "dict", "add", "ぬるぽ", "鵺簿")
    with UserData(desktop.home) as user:
        session = Session(engine, user)
        assert press(session, "tsukue<space>") == "ツクエ"
        press(session, "<enter><enter>kanji<space><pick:莞爾><enter>")
    type_into(field, "nurupo <enter> <enter> kanji <enter>")
    assert field.text == "ツクエ\n鵺簿\n莞爾"
    with closing(sqlite3.connect(desktop.home / "user.sqlite3")) as database, database:
        database.execute("BEGIN EXCLUSIVE")
        type_into(field, "<enter> neko <space> <enter>")
        assert field.text.endswith("\n猫")
        assert "locked" in wire.string_of(field.signals["UpdateAuxiliaryText"][0])


@pytest.mark.parametrize(
    ("settings", "shown", "notice"),
    [
        ("live = false", "がっこう", ""),
        ('plugins = ["fails.py"]', "学校", "failed in find()"),
        ('model = "gone"', "学校", "not a model"),
        ("live = no", "学校", "settings.toml"),
    ],
)
def test_settings_apply_and_never_stop_it(desktop, settings, shown, notice):
    (desktop.home / "settings.toml").write_text(settings)
    plugin = "import imeengine\n@imeengine.register('fails')\nclass Fails(imeengine.WordSource): pass"
    (desktop.home / "fails.py").write_text(plugin)
    desktop.start_ibus()
    field = open_field(desktop)
    type_into(field, "g" if "plugins" not in settings else "ga")
    assert notice in wire.string_of(field.signals.get("UpdateAuxiliaryText", [wire.text("")])[0])
    type_into(field, "<escape> <escape> gakkou")
    assert field.preedit == shown


def test_it_registers_itself_when_run_by_hand_and_ends_with_the_daemon(desktop):
    desktop.start_ibus(installs=False)
    process = desktop.start("imeengine", "ibus")
    field = BusField(desktop.enter_context(open_dbus_connection(desktop.address)))
    field.call("FocusIn")

    def is_chosen():
        try:
            return field.choose_engine() is None
        except RuntimeError:
            return False

    wait_for(is_chosen)
    type_into(field, "gakkou <enter>")
    assert field.text == "学校"
    desktop.daemon.terminate()
    assert process.wait(30) == 0


def test_uninstalling_removes_what_installing_wrote(desktop):
    def listed():
        return "<name>imeengine</name>" in desktop.run("ibus", "read-cache")

    said = desktop.run("imeengine", "ibus", "--install")
    written = [Path(line[6:]) for line in said.splitlines() if line.startswith("wrote ")]
    assert written[0].read_text(encoding="utf-8") == desktop.run("imeengine", "ibus", "--component")
    assert listed() and len(written) == 2
    desktop.run("imeengine", "ibus", "--uninstall")
    assert not listed() and not any(path.exists() for path in written)
    assert "nothing was changed" in desktop.run("imeengine", "ibus", "--uninstall")


def test_one_line_without_a_daemon_or_the_extra(tmp_path):
    environment = {"IBUS_ADDRESS": f"unix:path={tmp_path}/none"}
    assert ime.fails("ibus", env=environment).splitlines() == [
        "imeengine: no IBus daemon is running; start one with `ibus-daemon -drx`"
    ]
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['jeepney'] = None")
    [line] = ime.fails("ibus", env=environment | {"PYTHONPATH": str(tmp_path)}).splitlines()
    assert "imeengine[ibus]" in line


def test_installing_says_what_to_do_where_a_system_cache_would_hide_it(tmp_path):
    write_lines(tmp_path / "bin/ibus", ["#!/bin/sh", "echo '<name>anthy</name>'"]).chmod(0o755)
    environment = dict.fromkeys(("XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(tmp_path))
    said = ime.fails("ibus", "--install", env=environment | {"PATH": str(tmp_path / "bin")})
    assert f"sudo cp {tmp_path}/ibus/component/imeengine.xml /usr/share/ibus/component/" in said
