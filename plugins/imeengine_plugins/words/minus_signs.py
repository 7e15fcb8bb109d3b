"""The key for ー is also that for a minus."""

import re
from collections.abc import Iterator
from typing import Self

from imeengine.lexicon.lexicon import Lexicon
from imeengine.lexicon.placed import Placed
from imeengine.plugin_api.bases import Setup, WordSource

# After any other kana it most likely ends a loanword, as in サーバー2台.
_BEFORE_A_NUMBER = re.compile("(?:(?<![ぁ-ゖ])|(?<=[はがをにでともらのりへやく]))ー(?=[0-9０-９])")
_BONUS = 6.0  # nats; the models have seen few


class MinusSigns(WordSource):
    """Reads ー before a digit as a minus: 気温は-5度."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._minus = lexicon.spellings("-", "-")[0].retyped("ー", _BONUS)

    @classmethod
    def from_setup(cls, setup: Setup) -> Self:
        return cls(setup.lexicon)

    def find(self, reading: str) -> Iterator[Placed]:
        for match in _BEFORE_A_NUMBER.finditer(reading):
            yield Placed(*match.span(), self._minus)
