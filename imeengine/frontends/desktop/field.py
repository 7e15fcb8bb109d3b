"""What the application says about the field in focus.

A front end passes each fact on only when it changes, so they all outlast a change of focus.
"""

import re

from imeengine.user.learning.privacy import Privacy

_COMPARED = 20  # characters
_ASTRAL = re.compile("[\U00010000-\U0010ffff]")


class Field:
    def __init__(self) -> None:
        self.is_secret = False
        """A password or a PIN: keys are not even looked at."""
        self.privacy = Privacy.ORDINARY
        self.may_give_text = True
        self._before: str | None = None
        self._after = ""
        self._selected = 0
        self.is_at_our_commit = False
        """Nothing has happened since we committed text, which left no selection.

        At any other time there may be one that we are not told of. GTK reports none in an entry, nor one
        of several lines. Text erased beside it would be committed again on top of it.
        """

    @property
    def gives_text(self) -> bool:
        return self.may_give_text and self._before is not None

    @property
    def can_erase(self) -> bool:
        return self.gives_text and self.is_at_our_commit

    @property
    def before(self) -> tuple[str, int]:
        """The text up to the end of the selection, and the selection's length."""
        return (self._before or "", self._selected) if self.may_give_text else ("", 0)

    def set_privacy(self, privacy: Privacy, is_secret: bool = False) -> None:
        self.is_secret, self.privacy = is_secret, Privacy.PRIVATE if is_secret else privacy
        if is_secret:
            self.set_text("", 0, 0)

    def forget_text(self) -> None:
        self._before, self._after, self._selected = None, "", 0

    def set_text(self, text: str, cursor: int, anchor: int, known: str = "", preedit: str = "") -> None:
        """`known` is the text that the engine takes to be before the preedit."""
        text = "" if self.is_secret else text
        end = max(cursor, anchor)
        if cursor != anchor:
            self.is_at_our_commit = False
        # Qt gives one line of a selection of several, and counts an emoji as two characters.
        if cursor == anchor or end > len(text) or _ASTRAL.search(text, 0, end):
            end = cursor = anchor = _in_characters(text, cursor)
        self._selected = abs(cursor - anchor)
        self._before, self._after = text[:end], text[end:]
        if self._before.endswith(known[-_COMPARED:] + preedit) and not self._selected:
            self._before = self._before.removesuffix(preedit)  # some applications count it as text

    def erased_instead_of_selection(self, text: str, cursor: int) -> str:
        """Given the next text, return what is gone from it, if that is not the reported selection.

        GTK 4 erases a selection when a preedit begins. Through IBus 1.5.27 it may have reported one of
        the right length on the wrong side of the cursor.
        """
        before, length = self._before or "", self._selected

        def is_left_by(kept_before: str, kept_after: str) -> bool:
            """The application may send more or less of the text around the cursor than it did."""
            pairs = (text[:cursor][::-1], kept_before[::-1]), (text[cursor:], kept_after)
            return all(bool(new) == bool(old) and new[: len(old)] == old[: len(new)] for new, old in pairs)

        is_on_other_side = 0 < length <= len(self._after) and is_left_by(before, self._after[length:])
        is_as_reported = is_left_by(before[: len(before) - length], self._after)
        is_unchanged = text == before + self._after
        return self._after[:length] if is_on_other_side and not (is_as_reported or is_unchanged) else ""


def _in_characters(text: str, position: int) -> int:
    """A position past the end shows that the application counts UTF-16 units, or else bytes."""
    for encoding, width in (("utf-32-le", 4), ("utf-16-le", 2), ("utf-8", 1)):
        data = text.encode(encoding)
        if position * width <= len(data):
            break
    return len(data[: position * width].decode(encoding, "ignore"))
