"""How likely each reading of a word is, and a charge that makes the rare ones dearer.

N-grams count surfaces, so 値 read as ち is as likely to them as 値 read as あたい. Only the class bigram
knows better, and it has less than full weight.
"""

import math
from typing import NamedTuple

import numpy as np

from imeengine.lexicon.grammar import COST_PER_NAT, END, ROLES
from imeengine.lexicon.lexicon import Lexicon
from imeengine_plugins.kernels.connection import CONNECTION_STEP
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.lexicon.source import ENTRY, LexiconSource
from imeengine_tools.numpy_helpers import Array, sums

Buffer = bytes | memoryview
_MOST_NATS = 8
_POOLED_ROLES = ("content", "", "", "content", "function", "content", "symbol", "symbol", *["number"] * 4)


class Uses(NamedTuple):
    """The entries of a lexicon file, by column."""

    token: Array
    reading: Array
    word_class: Array
    mass: Array
    """In proportion to how often the class bigram expects the entry."""

    def where(self, chosen: Array) -> "Uses":
        return Uses(*(column[chosen] for column in self))


def uses(lexicon: Lexicon) -> Uses:
    entries = np.frombuffer(lexicon.file.array("entries"), ENTRY)
    sizes: Array = np.diff(np.frombuffer(lexicon.file.array("starts"), np.uint32))
    mass = mass_of(lexicon.connections, entries["left"], entries["cost"])
    return Uses(entries["token"], np.repeat(np.arange(len(sizes)), sizes), entries["left"], mass)


def word_uses(vocabulary: Vocabulary) -> Uses:
    """Return the entries of a vocabulary's words, with word numbers in the place of tokens."""
    used = uses(vocabulary.lexicon)
    used = used._replace(token=vocabulary.numbers[used.token])
    return used.where(used.token > END)


def share_in_roles(lexicon: Lexicon, *roles: str) -> Array:
    """Return how much of each token's use is in any of these roles."""
    used, size = uses(lexicon), lexicon.token_count
    fits = np.isin(np.frombuffer(lexicon.grammar.roles, np.uint8), [ROLES.index(role) for role in roles])
    shares = sums(used.token, used.mass * fits[used.word_class], size) / (
        sums(used.token, used.mass, size) + 1e-300
    )
    for token, role in enumerate(_POOLED_ROLES):
        shares[token] = role in roles
    return shares


def mass_of(connections: Buffer, classes: Array, costs: Array) -> Array:
    mass: Array = np.exp(costs / -COST_PER_NAT) * class_shares(connections)[classes]
    return mass


def transitions(connections: Buffer) -> Array:
    """Return p(class | previous class) as [previous, next]."""
    size = math.isqrt(len(connections))
    costs = np.frombuffer(connections, np.uint8).reshape(size, size)
    following: Array = np.exp(costs * (-CONNECTION_STEP / COST_PER_NAT))
    following /= following.sum(axis=1, keepdims=True)
    return following


def class_shares(connections: Buffer) -> Array:
    """Return how often each class occurs: the stationary distribution of the class bigram."""
    following = transitions(connections)
    shares = np.full(len(following), 1 / len(following))
    for _ in range(30):
        shares = shares @ following
    return shares


def totals_by(keys: list[object], values: Array) -> Array:
    """Return, for each value, the sum of those with its key."""
    numbers: dict[object, int] = {}
    groups = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
    return np.asarray(np.bincount(groups, values)[groups])


def charge_for_readings(source: LexiconSource, weight: float) -> None:
    """Add weight × -ln p(reading | surface) to each entry's cost."""
    entries = source.entries
    mass = mass_of(source.connections, *np.array([(entry.left, entry.cost) for entry in entries]).T)
    shares = totals_by([entry[:2] for entry in entries], mass) / totals_by(
        [entry.surface for entry in entries], mass
    )
    charges = np.minimum(-np.log(shares), _MOST_NATS) * weight * COST_PER_NAT
    source.entries = [
        entry._replace(cost=entry.cost + charge)
        for entry, charge in zip(entries, charges.round().astype(int).tolist(), strict=True)
    ]
