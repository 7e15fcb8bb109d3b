"""What a key can ask of the input method. Each state takes some of these, and ignores the rest."""

from enum import Enum, auto


class Command(Enum):
    # At any time
    TOGGLE_LIVE = auto()
    TOGGLE_ON = auto()
    TOGGLE_LATIN = auto()
    TOGGLE_KATAKANA = auto()
    HIRAGANA_MODE = auto()
    KATAKANA_MODE = auto()

    # With nothing being typed
    INSERT_SPACE = auto()
    UNDO_COMMIT = auto()
    RECONVERT = auto()

    # While composing or converting
    COMMIT = auto()
    CANCEL = auto()
    BACKSPACE = auto()
    AS_HIRAGANA = auto()
    AS_KATAKANA = auto()
    AS_HALF_WIDTH = auto()
    AS_OTHER_KANA = auto()
    AS_LATIN = auto()
    AS_WIDE_LATIN = auto()

    # While composing
    CONVERT = auto()
    COMPLETE = auto()
    DELETE = auto()
    CURSOR_LEFT = auto()
    CURSOR_RIGHT = auto()
    CURSOR_START = auto()
    CURSOR_END = auto()

    # While converting
    NEXT_CANDIDATE = auto()
    PREVIOUS_CANDIDATE = auto()
    NEXT_PAGE = auto()
    PREVIOUS_PAGE = auto()
    FOCUS_LEFT = auto()
    FOCUS_RIGHT = auto()
    FOCUS_FIRST = auto()
    FOCUS_LAST = auto()
    SHRINK = auto()
    GROW = auto()
    COMMIT_TO_FOCUS = auto()
    FORGET = auto()
