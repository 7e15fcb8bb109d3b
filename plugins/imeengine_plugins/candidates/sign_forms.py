"""Signs and Latin text in both widths, and signs of like meaning."""

from collections.abc import Iterator

from imeengine.plugin_api.bases import CandidateSource
from imeengine.text import kana
from imeengine.text.signs import RELATIVES


def _note(text: str) -> str:
    return "half width" if text.isascii() or "｡" <= text <= "ﾟ" else "full width"


class SignForms(CandidateSource):
    """Both widths of a sign or a Latin word, and signs of like meaning: 、 for a comma."""

    learnable = True

    def candidates(self, reading: str) -> Iterator[tuple[str, str]]:
        narrow = kana.narrow(reading)
        texts = [reading] if reading in RELATIVES else []
        if narrow.isascii() and not narrow[:1].isdigit():
            texts += [narrow, kana.wide(narrow)]
        return ((text, _note(text)) for text in dict.fromkeys([*texts, *RELATIVES.get(reading, "")]))
