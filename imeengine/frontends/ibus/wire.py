"""IBus's objects as D-Bus variants. Each is a struct that begins with its type's name and an empty table."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

Variant = tuple[str, tuple[Any, ...]]
UNDERLINE, FOREGROUND, BACKGROUND = 1, 2, 3
SINGLE, DOUBLE = 1, 2
TOGGLE, RADIO, MENU = 1, 2, 3
_VERTICAL = 1
# The daemon drops a connection that sends one of these.
_UNSENDABLE = re.compile("[\0\ud800-\udfff]")


def serialised(name: str, signature: str, *fields: object) -> Variant:
    return f"(sa{{sv}}{signature})", (name, {}, *fields)


def text(string: str, attributes: Iterable[tuple[int, int, int, int]] = ()) -> Variant:
    """Each attribute is (kind, value, start, end), in characters."""
    listed = [serialised("IBusAttribute", "uuuu", *attribute) for attribute in attributes]
    return serialised(
        "IBusText", "sv", _UNSENDABLE.sub("\ufffd", string), serialised("IBusAttrList", "av", listed)
    )


def string_of(variant: Variant) -> str:
    """The reverse of `text`."""
    return str(variant[1][2])


def lookup_table(candidates: Sequence[Variant], cursor: int, page_size: int) -> Variant:
    """The panel numbers each page from 1, since there are no labels."""
    return serialised(
        "IBusLookupTable", "uubbiavav", page_size, cursor, True, True, _VERTICAL, candidates, []
    )


def menu_items(items: Iterable[Variant]) -> Variant:
    return serialised("IBusPropList", "av", list(items))


def menu_item(
    key: str, kind: int, label: str, checked: bool = False, symbol: str = "", items: Iterable[Variant] = ()
) -> Variant:
    fields = (
        key,
        kind,
        text(label),
        "",
        text(label),
        True,
        True,
        int(checked),
        menu_items(items),
        text(symbol),
    )
    return serialised("IBusProperty", "suvsvbbuvv", *fields)
