"""The forms that the function keys give to a reading. Each press gives the next in its list."""

from collections.abc import Callable

from imeengine.ime.keys.commands import Command
from imeengine.text import kana


def _cases(text: str) -> list[str]:
    return [text, text.lower(), text.upper(), text.capitalize()]


FORMS: dict[Command, Callable[[str, str], list[str]]] = {
    Command.AS_HIRAGANA: lambda reading, keys: [reading],
    Command.AS_KATAKANA: lambda reading, keys: [kana.katakana(reading)],
    Command.AS_HALF_WIDTH: lambda reading, keys: [kana.half_width(reading)],
    Command.AS_OTHER_KANA: lambda reading, keys: [kana.katakana(reading), kana.half_width(reading), reading],
    Command.AS_LATIN: lambda reading, keys: _cases(kana.narrow(keys)),
    Command.AS_WIDE_LATIN: lambda reading, keys: _cases(kana.wide(keys)),
}


def next_form(command: Command, reading: str, keys: str, shown: str) -> str:
    texts = list(dict.fromkeys(FORMS[command](reading, keys or reading)))
    return texts[(texts.index(shown) + 1) % len(texts) if shown in texts else 0]
