"""The skkserv protocol, apart from sockets. Requests end in a space, and need no newline."""

import re
from collections.abc import Iterable, Iterator

from imeengine import limits
from imeengine.errors import ImeError
from imeengine.frontends.skkserv.lookup import Lookup
from imeengine.text.escaping import has_controls
from imeengine.user.dictionary.skk_format import escape

_JIS_X_0212 = b"\x8f"  # begins each of its codes, which are errors to a client that decodes EUC-JISX0213
_KEY_END = re.compile(b"[ \r\n]")


def requests(chunks: Iterable[bytes]) -> Iterator[tuple[bytes, bytes]]:
    """Yield (command, key) until the client says goodbye, or sends what is no request or too long."""
    buffer = b""
    for chunk in chunks:
        buffer += chunk
        while buffer := buffer.lstrip(b" \r\n"):
            command = buffer[:1]
            if command in (b"2", b"3"):
                yield command, b""
                buffer = buffer[1:]
            elif command not in (b"1", b"4"):
                return
            elif end := _KEY_END.search(buffer, 1, limits.SKKSERV_REQUEST_BYTES):
                yield command, buffer[1 : end.start()]
                buffer = buffer[end.end() :]
            elif len(buffer) >= limits.SKKSERV_REQUEST_BYTES:
                return
            else:
                break


class Responder:
    def __init__(self, lookup: Lookup, request_encoding: str, reply_encoding: str) -> None:
        self._lookup = lookup
        self._request_encoding = "euc_jis_2004" if request_encoding == "euc-jp" else request_encoding
        self._reply_encoding = reply_encoding

    def _encoded(self, texts: Iterable[str]) -> Iterator[bytes]:
        """Words that the reply's encoding lacks are left out."""
        for text in texts:
            if self._reply_encoding == "euc-jp":
                text = text.replace("ゔ", "う゛").replace("～", "〜")
            try:
                encoded = escape(text).encode(self._reply_encoding)
            except UnicodeEncodeError:
                continue
            if not has_controls(text) and not (self._reply_encoding == "euc-jp" and _JIS_X_0212 in encoded):
                yield encoded

    def reply(self, command: bytes, key: bytes) -> bytes:
        """Every request gets an answer, as clients wait for one for ever."""
        if command == b"2":
            return b"imeengine.1 "
        if command == b"3":
            return b"localhost:127.0.0.1: "
        find = self._lookup.candidates if command == b"1" else self._lookup.completions
        try:
            found = list(self._encoded(find(key.decode(self._request_encoding))))
        except (UnicodeDecodeError, ImeError):
            found = []
        return b"1/" + b"/".join(found) + b"/\n" if found else b"4" + key + b" \n"
