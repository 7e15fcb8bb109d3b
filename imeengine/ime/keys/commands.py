"""What a key can ask of the input method. Each state takes some of these, and ignores the rest."""

from enum import Enum, auto


class Command(Enum):
    # At any time
    TOGGLE_LIVE = auto()
    TOGGLE_ON = auto()
    TURN_ON = auto()
    TURN_OFF = auto()
    CANCEL_AND_TURN_OFF = auto()
    TOGGLE_LATIN = auto()
    TOGGLE_KATAKANA = auto()
    HIRAGANA_MODE = auto()
    KATAKANA_MODE = auto()
    HALF_KATAKANA_MODE = auto()
    LATIN_MODE = auto()
    WIDE_LATIN_MODE = auto()
    ADD_WORD = auto()
    INSERT_FULL_SPACE = auto()
    INSERT_HALF_SPACE = auto()

    # With nothing being typed
    INSERT_SPACE = auto()
    INSERT_OTHER_SPACE = auto()
    UNDO_COMMIT = auto()
    UNLEARN_COMMIT = auto()
    RECONVERT = auto()

    # While composing or converting
    COMMIT = auto()
    COMPLETE = auto()
    CANCEL = auto()
    DISCARD = auto()
    BACKSPACE = auto()
    AS_HIRAGANA = auto()
    AS_KATAKANA = auto()
    AS_HALF_WIDTH = auto()
    AS_OTHER_KANA = auto()
    AS_LATIN = auto()
    AS_WIDE_LATIN = auto()

    # While composing
    CONVERT = auto()
    COMMIT_SUGGESTION = auto()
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
    COMMIT_FIRST_PHRASE = auto()
    COMMIT_TO_FOCUS = auto()
    FORGET = auto()


SPACES = {Command.INSERT_FULL_SPACE: "\u3000", Command.INSERT_HALF_SPACE: " "}
