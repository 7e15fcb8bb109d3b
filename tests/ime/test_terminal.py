"""The real program on a pseudo-terminal, with its screen read by a terminal emulator."""

import os
import signal
import time

import pexpect
import pyte
import pytest

from support import BIN, ime

# pexpect forks only to start the program at once, which other threads cannot disturb.
pytestmark = pytest.mark.filterwarnings("ignore:.*use of forkpty:DeprecationWarning")


class Terminal:
    def __init__(self, command, rows=20, columns=70):
        self.screen = pyte.Screen(columns, rows)
        self.stream = pyte.ByteStream(self.screen)
        env = os.environ | {"TERM": "xterm", "LC_ALL": "C.UTF-8", "PATH": f"{BIN}:{os.environ['PATH']}"}
        self.child = pexpect.spawn(
            "sh", ["-c", f"exec {command}"], env=env, dimensions=(rows, columns), timeout=60
        )

    def lines(self):
        rows = (self.screen.buffer[row] for row in range(self.screen.lines))
        return ["".join(row[x].data for x in range(self.screen.columns)).rstrip() for row in rows]

    def send(self, keys, until):
        self.child.send(keys.encode())
        deadline = time.monotonic() + 60
        while True:
            try:
                self.stream.feed(self.child.read_nonblocking(65536, 0.1))
            except pexpect.TIMEOUT:
                if until in "\n".join(self.lines()):
                    return self.lines()
            assert time.monotonic() < deadline, self.lines()

    def finish(self, keys=""):
        self.child.send(keys)
        self.child.expect(pexpect.EOF)
        self.child.close()
        assert self.child.exitstatus == 0
        return self.child.before


@pytest.fixture
def start(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    started = []

    def start(command, **size):
        started.append(Terminal(command, **size))
        started[-1].send("", until="F1 help")
        return started[-1]

    yield start
    for terminal in started:
        terminal.child.close(force=True)


def test_typing_choosing_and_learning(start, tmp_path):
    terminal = start("imeengine > note.txt")
    terminal.send("gakkou", until="学校")
    assert (terminal.screen.cursor.y, terminal.screen.cursor.x) == (0, 4)
    lines = terminal.send("\r\rkanji  ", until="幹事")
    number = next(line.split()[0] for line in lines[2:] if "幹事" in line)
    terminal.send(f"{number}\r", until="Ctrl-D finish")
    terminal.finish("\x04")
    assert (tmp_path / "note.txt").read_text(encoding="utf-8") == "学校\n幹事\n"
    assert start("imeengine").send("kanji", until="かんじ")[0] == "幹事"


@pytest.mark.parametrize("ending", ["ctrl-c", signal.SIGTERM, signal.SIGHUP])
def test_committed_text_is_never_lost(start, tmp_path, ending):
    terminal = start("imeengine -o note.txt")
    terminal.send("gakkou\rmada", until="まだ")
    if ending != "ctrl-c":
        terminal.child.kill(ending)
    terminal.finish("\x03" if ending == "ctrl-c" else "")
    assert (tmp_path / "note.txt").read_text(encoding="utf-8") == "学校\n"


def test_wrapping_resizing_and_pasting(start):
    terminal = start("imeengine", columns=11)
    assert terminal.send("\x1b[200~一二三四五六七\x1b[201~", until="七")[:2] == ["一二三四五", "六七"]
    terminal.screen.resize(20, 30)
    terminal.child.setwinsize(20, 30)
    assert terminal.send("", until="一二三四五六七")[1] == ""


def test_help_scores_and_switching_models(start, tmp_path):
    (tmp_path / "words.tsv").write_text("ぬゔぉ\t奴簿\t名詞\t100\n", encoding="utf-8")
    (tmp_path / "model.toml").write_text("format = 1\nextends = 'default'\nwords = 'words.tsv'\n")
    terminal = start(f"imeengine --model default --model {tmp_path}")
    terminal.send("\x1bOP", until="Any key closes")
    terminal.send("xnuvo\x1bOQ", until="classes")
    assert terminal.send("\x1bOR", until="奴簿")[0] == "奴簿"


def test_escape_sequences_in_input_do_not_act_on_a_terminal(tmp_path):
    (tmp_path / "in").write_text("がっこう\x1b]0;title\x07\n", encoding="utf-8")
    assert "\x1b" in ime("convert", tmp_path / "in")
    assert b"\x1b" not in Terminal(f"imeengine convert {tmp_path / 'in'}").finish()


def test_the_settings_file_applies(start, home):
    home.mkdir()
    (home / "settings.toml").write_text("live = false")
    assert start("imeengine").send("gakkou", until="がっこう")[0] == "がっこう"


def test_suggestions_show_below_the_text(start):
    terminal = start("imeengine")
    lines = terminal.send("yoroshikuo", until="Tab ▸ よろしくお願いします")
    assert "Tab ▸" in lines[1]
    assert "Tab ▸" not in "".join(terminal.send("\t\r", until="Ctrl-D finish"))
