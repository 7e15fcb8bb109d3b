"""Shares each word's probability out again among its readings.

Mozc often splits it evenly, as between あたま and かしら for 頭. Sudachi's readings of a large text settle
most such cases. But it has faults of its own, such as にっぽん for every 日本, so people's readings count
for more.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from imeengine import Engine
from imeengine.files.tables import Pair
from imeengine.lexicon.grammar import COST_PER_NAT, ROLES
from imeengine.text import kana
from imeengine_tools.lexicon.attested import Use
from imeengine_tools.lexicon.readings import mass_of, totals_by
from imeengine_tools.lexicon.source import Entry, LexiconSource

Heard = defaultdict[str, Counter[str]]
"""Surface → reading → count."""
_BOUND_LABELS = ("接", "動詞", "形容詞", "助数詞")  # affixes, and words that conjugate
_SUDACHI_AT_MOST = 4  # uses by people that all of its uses of a word are worth
_DOUBTED_COUNT = 1  # added to each word's total, so that one use changes little
# Added to each reading's share of the counts, so that they decide only where Mozc is in doubt.
_UNHEARD_SHARE = 0.2


def reshare_readings(
    source: LexiconSource, engine: Engine, uses: Mapping[Use | None, int], pairs: Iterable[Pair]
) -> None:
    """`engine` has the source's words. Only content words change, and each keeps its total."""
    is_content = np.frombuffer(source.grammar.roles, np.uint8) == ROLES.index("content")
    places = [at for at, entry in enumerate(source.entries) if is_content[entry.left]]
    entries = [source.entries[at] for at in places]
    machine, people = _by_sudachi(uses), _by_people(engine, entries, pairs)

    def share(reading: str, surface: str) -> float:
        theirs, ours = machine.get(surface, Counter()), people.get(surface, Counter())
        worth = _SUDACHI_AT_MOST / (theirs.total() + _SUDACHI_AT_MOST)
        return (ours[reading] + worth * theirs[reading]) / (
            ours.total() + worth * theirs.total() + _DOUBTED_COUNT
        )

    surfaces: list[object] = [entry.surface for entry in entries]
    mass = mass_of(source.connections, *np.array([(entry.left, entry.cost) for entry in entries]).T)
    factors = np.array([share(*entry[:2]) for entry in entries]) + _UNHEARD_SHARE
    factors *= totals_by(surfaces, mass) / totals_by(surfaces, mass * factors)
    changes = np.rint(-COST_PER_NAT * np.log(factors)).astype(int).tolist()
    for at, entry, change in zip(places, entries, changes, strict=True):
        source.entries[at] = entry._replace(cost=entry.cost + change)


def _by_sudachi(uses: Mapping[Use | None, int]) -> Heard:
    heard: Heard = defaultdict(Counter)
    for use, count in uses.items():
        if use and not use.label.startswith(_BOUND_LABELS):
            heard[use.surface][use.reading] += count
    return heard


def _by_people(engine: Engine, entries: Iterable[Entry], pairs: Iterable[Pair]) -> Heard:
    """A use counts if just one reading is in the sentence's, between the kana of the word's neighbours."""
    readings: defaultdict[str, set[str]] = defaultdict(set)
    for entry in entries:
        readings[entry.surface].add(entry.reading)
    heard: Heard = defaultdict(Counter)
    for pair in pairs:
        words, whole = engine.analyze(pair.references[0]), f"^{kana.fold(pair.reading)}$"
        around = ["^", *(word.reading for word in words), "$"]
        for word, before, after in zip(words, around, around[2:], strict=False):
            found = [each for each in readings[word.surface] if before[-2:] + each + after[:2] in whole]
            if word.is_content and len(found) == 1:
                heard[word.surface][found[0]] += 1
    return heard
