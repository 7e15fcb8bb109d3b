"""English spellings of loanwords."""

from collections.abc import Iterator

from imeengine.lexicon.english import english
from imeengine.plugin_api.bases import CandidateSource

_SHORTEST = 3  # kana; は and に would be words of some language too


class EnglishSpellings(CandidateSource):
    """computer for こんぴゅーたー."""

    learnable = True

    def candidates(self, reading: str) -> Iterator[tuple[str, str]]:
        spellings = english().spellings(reading) if len(reading) >= _SHORTEST else []
        capitalised = [word.capitalize() for word in spellings if word.islower()]
        return ((word, "English") for word in dict.fromkeys(spellings + capitalised))
