"""Makes rare readings dearer.

N-grams count surfaces, so 値 read as ち is as likely to them as 値 read as あたい. Only the class bigram
knows better, and it has less than full weight.
"""

import numpy as np

from imeengine.lexicon.grammar import COST_PER_NAT
from imeengine_plugins.kernels.connection import CONNECTION_STEP
from imeengine_tools.arrays import Array
from imeengine_tools.lexicon.source import LexiconSource

_MOST_NATS = 8


def _class_shares(source: LexiconSource) -> Array:
    """Return how often each class occurs: the stationary distribution of the class bigram."""
    size = len(source.grammar.roles)
    costs = np.frombuffer(source.connections, np.uint8).reshape(size, size)
    following = np.exp(costs * (-CONNECTION_STEP / COST_PER_NAT))
    following /= following.sum(axis=1, keepdims=True)
    shares = np.full(size, 1 / size)
    for _ in range(30):
        shares = shares @ following
    return shares


def _totals(keys: list[object], values: Array) -> Array:
    """Return, for each value, the sum of those with its key."""
    numbers: dict[object, int] = {}
    groups = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
    return np.asarray(np.bincount(groups, values)[groups])


def charge_for_readings(source: LexiconSource, weight: float) -> None:
    """Add weight × -ln p(reading | surface) to each entry's cost."""
    entries = source.entries
    mass = (
        np.exp([-entry.cost / COST_PER_NAT for entry in entries])
        * _class_shares(source)[[entry.left for entry in entries]]
    )
    shares = _totals([entry[:2] for entry in entries], mass) / _totals(
        [entry.surface for entry in entries], mass
    )
    charges = np.minimum(-np.log(shares), _MOST_NATS) * weight * COST_PER_NAT
    source.entries = [
        entry._replace(cost=entry.cost + charge)
        for entry, charge in zip(entries, charges.round().astype(int).tolist(), strict=True)
    ]
