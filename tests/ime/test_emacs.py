"""Typing in a real Emacs, through an unmodified mozc.el."""

import json
import subprocess
from pathlib import Path

import pytest

from benchmarks.harness.desktop import missing
from replaying import PICKS_ON_A_LATER_LINE, replay, replayable
from support import BIN
from test_ibus_daemon import need

pytestmark = pytest.mark.heavy
MOZC = next(Path("/usr/share/emacs/site-lisp").rglob("mozc.el"), None)
_NAMES = {"enter": "return", "pagedown": "next", "pageup": "prior", "hiragana_katakana": "hiragana-katakana"}
# Emacs lets nothing be taken back or reconverted, and F4 is its own.
_LACKING = (
    "<c-z>",
    "<c-r>",
    "<henkan>",
    "<f4>",
    "<zenkaku",
    "<hangul",
    "<kp-",
    "<eisu>",
    "<s-hiragana",
    "゛",
)
# mozc.el holds its place in a buffer with a *.
_SET_UP = f"""
(require 'json)
(setq mozc-helper-program-name "{BIN / "imeengine"}" mozc-helper-program-args '("emacs"))
(defun start (name)
  (switch-to-buffer name) (electric-indent-local-mode -1) (activate-input-method "japanese-mozc"))
(global-set-key [escape] #'ignore) ; or a spare one would be Meta to the next key
(defvar drawn "")
(advice-add 'mozc-preedit-update :after
  (lambda (shown &rest _)
    (setq drawn (mapconcat (lambda (part) (mozc-protobuf-get part 'value))
                             (mozc-protobuf-get shown 'segment) ""))))
(advice-add 'mozc-preedit-clear :before (lambda () (setq drawn "")))
(advice-add 'mozc-preedit-clean-up :before (lambda () (setq drawn "")))
(defun press (keys)
  (execute-kbd-macro keys)
  (princ (json-encode (vector drawn (string-replace "*" "" (buffer-string))))) (terpri))
"""


def as_event(key):
    prefix = "C-" * key.startswith("c-") + "S-" * key.startswith(("s-", "c-s-"))
    name = key[len(prefix) :]
    if len(name) == 1 or name == "space":
        return (
            "?"
            + prefix.replace("C-", "\\C-").replace("S-", "\\S-")
            + f"\\x{ord(name[0] if len(name) == 1 else ' '):x}"
        )
    return prefix + _NAMES.get(name, name)


def pressing(keys):
    return f"(press [{' '.join(map(as_event, keys))}])"


def in_emacs(tmp_path, *forms):
    need(missing(["emacs"]) + ["emacs-mozc"] * (not MOZC))
    (script := tmp_path / "test.el").write_text("\n".join([_SET_UP, *forms]), encoding="utf-8")
    done = subprocess.run(
        ["emacs", "-Q", "--batch", "-l", MOZC, "-l", script], capture_output=True, timeout=60
    )
    assert not done.returncode, done.stderr.decode()
    return [tuple(json.loads(line)) for line in done.stdout.decode().splitlines()]


@pytest.mark.parametrize("name", replayable(*_LACKING, "<c-f7>", PICKS_ON_A_LATER_LINE))
def test_scenario(engine, name, tmp_path):
    steps = list(replay(engine, name, tmp_path / "other"))
    # Keys that come while the model loads are held, and shown as they are.
    waiting = '(start "a")', "(mozc-session-create t)", "(sleep-for 1.5)"
    found = in_emacs(tmp_path, *waiting, *(pressing(keys) for keys, _, _ in steps))
    assert found == [(preedit, text) for _, preedit, text in steps]


def test_each_buffer_has_its_own_state_from_a_cold_start(tmp_path):
    forms = '(start "a")', pressing([*'neko"\\', "enter"]), pressing(["muhenkan"]), '(start "b")'
    forms += pressing([*"inu", "enter"]), '(switch-to-buffer "a")', pressing([*"inu", "enter"])
    assert [text for _, text in in_emacs(tmp_path, *forms)[-2:]] == ["犬", '猫"\\イヌ']
