"""Notices pronunciations in input that is being read as typed kana."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from imeengine.batch.options import FileOptions
from imeengine.engine.lines.line import Line
from imeengine.engine.lines.options import LineOptions
from imeengine.engine.model import Model
from imeengine.errors import ImeError
from imeengine.text import kana

_MOST_TRIED, _LONGEST_TRIED = 12, 200  # lines; characters
_COULD_BE_SPOKEN = re.compile("(?<=.)[わおえー]")
_ROMANISED = re.compile(r"(?i)[āīūēōâîûêô\u0304]|[a-z] (wa|o|e) [a-z].*(masu|desu|ita|ru)\b")
_GAIN = 8.0  # nats that a line gains from being read as spoken; typed ones seldom gain any


def hint_for(model: Model, options: FileOptions, lines: Sequence[str]) -> str:
    """Return a hint if most of the first lines that could tell are far likelier as pronunciations."""
    if options.spoken:
        return ""
    lines = [line[:_LONGEST_TRIED] for line in lines[: 10 * _MOST_TRIED]]
    if options.romaji:
        looks_spoken = 4 * sum(map(bool, map(_ROMANISED.search, lines))) > len(lines)
        return "the input looks like Hepburn or Kunrei, not keys; try --spoken" if looks_spoken else ""
    telling = list(islice((line for line in lines if _COULD_BE_SPOKEN.search(kana.fold(line))), _MOST_TRIED))
    if telling and not any("を" in line for line in telling) and 2 * _gainers(model, telling) >= len(telling):
        return "the input looks like pronunciations, with ワ for は and ー for long vowels; try --spoken"
    return ""


def _gainers(model: Model, lines: Sequence[str]) -> int:
    quick, count = model.without_python_plugins(), 0  # a plugin should see each line once
    for line in lines:
        with suppress(ImeError):
            typed, spoken = (
                quick.searchers.nbest(Line(quick, line, (), LineOptions(spoken=each)).query, 1)[0][0]
                for each in (False, True)
            )
            count += spoken - typed > _GAIN
    return count
