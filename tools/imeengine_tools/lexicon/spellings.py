"""Finds which words are spellings of one another, as 全て, 総て and すべて are."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from imeengine.evaluation.spelling import standard_spelling
from imeengine_tools.lexicon.source import Entry


def spelling_groups(entries: Iterable[Entry]) -> list[list[str]]:
    """Group the surfaces that share a reading and Sudachi's normalised form. Each is in one group at most."""
    by_reading: defaultdict[str, set[str]] = defaultdict(set)
    for entry in entries:
        by_reading[entry.reading].add(entry.surface)
    groups: defaultdict[str, set[str]] = defaultdict(set)
    standard = cache(standard_spelling)
    for surfaces in by_reading.values():
        alike: defaultdict[str, list[str]] = defaultdict(list)
        for surface in surfaces if len(surfaces) > 1 else ():
            alike[standard(surface)].append(surface)
        for form, spellings in alike.items():
            groups[form].update(spellings if len(spellings) > 1 else ())
    return sorted(sorted(group) for group in groups.values() if group)
