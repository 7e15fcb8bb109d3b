"""Finds URLs, e-mail addresses and host names, which are never converted."""

import re

_IN_A_URL = r"[!#-&*-;=?-Z\\^-z|~]"  # ASCII but for spaces, quotes and brackets
_WORD = r"[ぁ-ゖァ-ヺー一-鿿々]++"
# Japanese goes on without a space, so kana are part of a URL only after a sign that needs something after it.
# Straight after the host, a particle is likelier than a page.
_HOST = rf"(?:{_WORD}(?=\.[A-Za-z]))?[A-Za-z0-9._:@-]*+"
_NO_PAGE = r"(?!/(?:[をにではがのへとも]|から)[^/?.]*+(?![/?.]))"
_PATH = rf"(?:{_NO_PAGE}(?:{_IN_A_URL}|(?<=[/=#?&_+-])(?!を){_WORD})++|/)?"
_NAME = r"[A-Za-z0-9-]++"
_ADDRESS = re.compile(
    rf"(?<![A-Za-z0-9])(?:[A-Za-z]{{2,20}}://|www\.(?=[A-Za-z0-9])){_HOST}{_PATH}"
    rf"|(?<![\w.%+-])[\w.%+-]++@{_NAME}(?:\.{_NAME})+"
    rf"|(?<![\w.-])(?:{_NAME}\.)+(?:com|org|net|edu|gov|info|io|dev|jp)(?![A-Za-z0-9]){_PATH}",
    re.ASCII,
)


def address_spans(text: str) -> list[tuple[int, int]]:
    """A stop or comma at the end belongs to the sentence."""
    found = _ADDRESS.finditer(text) if "." in text or "://" in text else ()
    return [(match.start(), match.start() + len(match[0].rstrip(".,"))) for match in found]
