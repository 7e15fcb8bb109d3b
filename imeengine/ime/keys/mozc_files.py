"""Reads a romaji table and a key map, in the formats in which Mozc exports them."""

import os
import re
from collections.abc import Iterator

from imeengine import limits
from imeengine.errors import InputError
from imeengine.files.reader import read_all_lines
from imeengine.ime.keys.commands import Command
from imeengine.ime.keys.keymap import COMPOSING, CONVERTING, IDLE, KEYMAP, OFF, PREDICTING, SUGGESTING, Keymap
from imeengine.text.escaping import has_controls
from imeengine.text.romaji import Romaji

FileName = str | os.PathLike[str]
_STATES = {"directinput": OFF, "precomposition": IDLE, "composition": COMPOSING, "conversion": CONVERTING}
_STATES |= {"suggestion": SUGGESTING, "prediction": PREDICTING}
_STATE_WITHOUT_KEYS = "zeroquerysuggestion"  # we suggest nothing before the first key
_KEY_NAMES = {"esc": "escape", "return": "enter", "del": "delete", "bs": "backspace"}
_KEY_NAMES |= dict.fromkeys(("hankaku/zenkaku", "hankaku", "zenkaku", "kanji"), "zenkaku_hankaku")
_KEY_NAMES |= {
    "kana": "hiragana_katakana",
    "hiragana": "hiragana_katakana",
    "katakana": "s-hiragana_katakana",
}
_SAME_NAME = re.compile(
    r"[!-~]|f[0-9]{1,2}|space|enter|escape|backspace|delete|tab|left|right|up|down|home|end|pageup|pagedown"
    "|henkan|muhenkan|eisu"
)
# Mozc has these keys, and they never reach the input method.
_UNUSED_KEY = re.compile(
    "alt|option|meta|super|hyper|command|shift|ctrl|(left|right)(alt|shift|ctrl)|caps|keydown|keyup"
    "|on|off|ascii|textinput|insert|virtual.*|numpad.*|multiply|add|separator|subtract|decimal|divide|equals|comma|clear"
)
_MOZC_NAMES = {
    Command.TURN_ON: "IMEOn",
    Command.TURN_OFF: "IMEOff",
    Command.CANCEL_AND_TURN_OFF: "CancelAndIMEOff",
    Command.HIRAGANA_MODE: "InputModeHiragana CompositionModeHiragana",
    Command.KATAKANA_MODE: "InputModeFullKatakana CompositionModeFullKatakana",
    Command.TOGGLE_KATAKANA: "InputModeSwitchKanaType CompositionModeSwitchKanaType",
    Command.TOGGLE_LATIN: "ToggleAlphanumericMode",
    Command.LATIN_MODE: "InputModeHalfAlphanumeric CompositionModeHalfAlphanumeric",
    Command.HALF_KATAKANA_MODE: "InputModeHalfKatakana CompositionModeHalfKatakana",
    Command.WIDE_LATIN_MODE: "InputModeFullAlphanumeric CompositionModeFullAlphanumeric",
    Command.ADD_WORD: "LaunchWordRegisterDialog",
    Command.TOGGLE_LIVE: "ToggleLiveConversion",  # our own
    Command.INSERT_SPACE: "InsertSpace",
    Command.INSERT_OTHER_SPACE: "InsertAlternateSpace",
    Command.INSERT_FULL_SPACE: "InsertFullSpace",
    Command.INSERT_HALF_SPACE: "InsertHalfSpace",
    Command.UNLEARN_COMMIT: "Revert",
    Command.COMMIT_SUGGESTION: "CommitFirstSuggestion",
    Command.UNDO_COMMIT: "Undo",
    Command.RECONVERT: "Reconvert",
    Command.COMMIT: "Commit",
    Command.CANCEL: "Cancel",
    Command.AS_HIRAGANA: "ConvertToHiragana DisplayAsHiragana",
    Command.AS_KATAKANA: "ConvertToFullKatakana DisplayAsFullKatakana",
    Command.AS_HALF_WIDTH: "ConvertToHalfKatakana ConvertToHalfWidth "
    "DisplayAsHalfKatakana DisplayAsHalfWidth",
    Command.AS_OTHER_KANA: "SwitchKanaType",
    Command.AS_LATIN: "ConvertToHalfAlphanumeric DisplayAsHalfAlphanumeric",
    Command.AS_WIDE_LATIN: "ConvertToFullAlphanumeric DisplayAsFullAlphanumeric",
    Command.CONVERT: "Convert ConvertWithoutHistory",
    Command.COMPLETE: "PredictAndConvert",
    Command.BACKSPACE: "Backspace",
    Command.DELETE: "Delete",
    Command.CURSOR_LEFT: "MoveCursorLeft",
    Command.CURSOR_RIGHT: "MoveCursorRight",
    Command.CURSOR_START: "MoveCursorToBeginning",
    Command.CURSOR_END: "MoveCursorToEnd",
    Command.NEXT_CANDIDATE: "ConvertNext",
    Command.PREVIOUS_CANDIDATE: "ConvertPrev",
    Command.NEXT_PAGE: "ConvertNextPage",
    Command.PREVIOUS_PAGE: "ConvertPrevPage",
    Command.FOCUS_LEFT: "SegmentFocusLeft",
    Command.FOCUS_RIGHT: "SegmentFocusRight SegmentFocusRightOrCommit",
    Command.FOCUS_FIRST: "SegmentFocusFirst",
    Command.FOCUS_LAST: "SegmentFocusLast",
    Command.SHRINK: "SegmentWidthShrink",
    Command.GROW: "SegmentWidthExpand",
    Command.COMMIT_FIRST_PHRASE: "CommitOnlyFirstSegment",
    Command.FORGET: "DeleteSelectedCandidate",
    # Mozc has these and we do not. Their keys are left unbound.
    None: "InsertCharacter ReportBug LaunchConfigDialog LaunchDictionaryTool",
}
_COMMANDS = {name.lower(): command for command, names in _MOZC_NAMES.items() for name in names.split()}
_COMMANDS |= {
    name.replace("displayas", "translate"): command
    for name, command in _COMMANDS.items()
    if "displayas" in name
}


def _rows(path: FileName) -> Iterator[tuple[str, list[str]]]:
    """Yield each row's place, for messages, and its cells."""
    name = os.fspath(path)
    try:
        lines = read_all_lines(name, most=limits.SETTINGS_BYTES)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}") from error
    for number, line in enumerate(lines, 1):
        is_comment = line.startswith("#") and ("\t" not in line or line.startswith("# "))
        if line.strip() and not is_comment:
            yield f"{name}:{number}", line.split("\t")


def read_romaji(path: FileName) -> Romaji:
    """The table takes the place of the standard one."""
    rules = {}
    for place, cells in _rows(path):
        keys, text, pending = (*cells, "", "")[:3]
        text, pending = text.rstrip(" ") or text, pending.strip()
        if not keys or not (text or pending):
            raise InputError(f"{place}: needs keys, a tab, their kana, and perhaps a tab and keys to keep")
        if has_controls(keys + text + pending):
            raise InputError(f"{place}: holds a control character")
        if max(len(keys), len(text), len(pending)) > limits.COMPOSITION_CHARACTERS:
            raise InputError(f"{place}: is over the {limits.COMPOSITION_CHARACTERS} characters typed at once")
        rules[keys] = text, pending
    if not any(keys.isascii() for keys in rules):
        raise InputError(f"{os.fspath(path)}: holds no rules; a row is keys, a tab, and their kana")
    return Romaji(rules)


def read_keymap(path: FileName, standard: Keymap = KEYMAP) -> Keymap:
    """Its rows are laid over the standard keys."""
    keymap = {state: dict(keys) for state, keys in standard.items()}
    for place, cells in _rows(path):
        given = [cell.strip() for cell in cells if cell.strip()]
        if len(given) != 3:
            raise InputError(f"{place}: needs a status, a key and a command, with tabs between them")
        status, keys, name = map(str.lower, given)
        if status == "status":
            continue
        if status not in (*_STATES, _STATE_WITHOUT_KEYS):
            raise InputError(
                f"{place}: {given[0]!r} is not DirectInput, Precomposition, Composition, Conversion, "
                "Suggestion or Prediction"
            )
        if name not in _COMMANDS:
            raise InputError(f"{place}: {given[2]!r} is none of Mozc's commands")
        key, command = _key(keys.split(), place), _COMMANDS[name]
        if key and status in _STATES:
            table = keymap[_STATES[status]]
            table.pop(key, None)
            if command:
                is_next = status in ("conversion", "prediction") and command is Command.CONVERT
                table[key] = Command.NEXT_CANDIDATE if is_next else command
    return keymap


def _key(words: list[str], place: str) -> str:
    """Return "" for a key that never arrives."""
    *modifiers, name = ("ctrl" if word == "control" else word for word in words)
    others = [word for word in modifiers if word not in ("ctrl", "shift")]
    if not (name in _KEY_NAMES or _SAME_NAME.fullmatch(name)):
        others.append(name)
    if unknown := [word for word in others if not _UNUSED_KEY.fullmatch(word)]:
        raise InputError(f"{place}: there is no key {unknown[0]!r}; write keys as in `Ctrl Shift Left`")
    if modifiers == ["shift"] and len(name) == 1:
        return name.upper()
    prefix = "c-" * ("ctrl" in modifiers) + "s-" * ("shift" in modifiers)
    return "" if others else prefix + _KEY_NAMES.get(name, name)
