"""What the application says about the field in focus.

IBus passes each fact on only when it changes, so they all outlast a change of focus.
"""

_PASSWORD, _PIN = 8, 9  # purposes
_PRIVATE = 2048  # a hint
_SURROUNDING_TEXT = 32  # a capability
_COMPARED = 20  # characters


class Field:
    def __init__(self) -> None:
        self.is_secret = False
        """A password or a PIN: keys are not even looked at."""
        self.is_private = False
        self._may_give_text = True
        self._before: str | None = None
        self._selected = 0
        self.past_cursor = 0
        """How far the selection reaches to the right of the cursor."""

    @property
    def gives_text(self) -> bool:
        return self._may_give_text and self._before is not None

    @property
    def before(self) -> tuple[str, int]:
        """The text up to the end of the selection, and the selection's length."""
        return (self._before or "", self._selected) if self._may_give_text else ("", 0)

    def set_content_type(self, purpose: int, hints: int) -> None:
        self.is_secret = purpose in (_PASSWORD, _PIN)
        self.is_private = self.is_secret or bool(hints & _PRIVATE)
        if self.is_secret:
            self.set_text("", 0, 0)

    def set_capabilities(self, capabilities: int) -> None:
        self._may_give_text = bool(capabilities & _SURROUNDING_TEXT)

    def set_text(self, text: str, cursor: int, anchor: int, known: str = "", preedit: str = "") -> None:
        """`known` is the text that the engine takes to be before the preedit."""
        text = "" if self.is_secret else text
        cursor, anchor = _in_characters(text, cursor, anchor)
        end = max(cursor, anchor)
        self._selected, self.past_cursor = abs(cursor - anchor), end - cursor
        self._before = text[:end]
        if self._before.endswith(known[-_COMPARED:] + preedit) and not self._selected:
            self._before = self._before.removesuffix(preedit)  # some applications count it as text


def _in_characters(text: str, *positions: int) -> list[int]:
    """A position past the end shows that the application counts UTF-16 units, or else bytes."""
    for encoding, width in (("utf-32-le", 4), ("utf-16-le", 2), ("utf-8", 1)):
        data = text.encode(encoding)
        if max(positions) * width <= len(data):
            break
    return [len(data[: position * width].decode(encoding, "ignore")) for position in positions]
